import { z } from 'zod';

/** The options of a scoped type, both in its schema and in the option `types`. */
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
