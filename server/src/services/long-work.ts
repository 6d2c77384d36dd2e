import { AsyncResource } from 'node:async_hooks';

import { z } from 'zod';

import type { StepProgress } from '../types';

export type Report = (progress: StepProgress) => void;

/** The input that purge, export and import share. */
export const longWorkOptions = {
  dryRun: z.boolean().default(false),
  onProgress: z
    .custom<Report>((value) => typeof value === 'function', 'Expected a function')
    .optional()
    // Bound to the caller's context, so that it runs neither unscoped nor in the work's transaction.
    .transform((callback): Report => (callback ? AsyncResource.bind(callback) : () => undefined)),
};
