import { z } from 'zod';

/** What a scoped type takes, in its schema and in the option `types` alike. */
export const scopedTypeOptions = z
  .strictObject({
    scoped: z.boolean(),
    attribute: z.string().nullable(),
    level: z.enum(['group', 'organization']),
    public: z.boolean(),
    library: z.boolean(),
    inherit: z.boolean(),
    submissions: z.boolean(),
  })
  .partial();
