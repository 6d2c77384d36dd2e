import { z } from 'zod';

import { entitlementsInput } from '../../common/entitlements';
import { documentId, nameInput, rowId } from '../../core/api/input';

export const provisionInput = z.strictObject({
  name: nameInput,
  slug: z.string().nullish(),
  settings: z.record(z.string(), z.unknown()).nullish(),
  entitlements: entitlementsInput.optional(),
  locales: z.array(z.string()).nullish(),
  library: z.boolean().optional(),
  isTemplate: z.boolean().optional(),
  template: documentId.optional(),
  owner: rowId.optional(),
  adminOwner: rowId.optional(),
});
