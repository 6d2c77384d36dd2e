import { AsyncResource } from 'node:async_hooks';

import { z } from 'zod';

import type { Progress } from '../../types';
import { progressListener } from './input';

export type Report = (progress: Progress) => void;

/** The input that purge, export and import share. */
export const longWorkOptions = {
  dryRun: z.boolean().default(false),
  // Bound to the caller's context, so that it runs neither unscoped nor in the work's transaction.
  onProgress: progressListener.transform((listener): Report =>
    listener ? AsyncResource.bind(listener) : () => undefined
  ),
};
