import { z } from 'zod';

import { documentId } from '../../core/api/input';

export const listInput = z.object({ organization: documentId.optional() });

export const addInput = z.strictObject({ ...listInput.shape, hostname: z.string().trim() });

export const updateInput = z.strictObject({
  primary: z.literal(true, 'Expected true. To change the primary domain, choose another'),
});

export const checkInput = z.object({ domain: z.string() });
