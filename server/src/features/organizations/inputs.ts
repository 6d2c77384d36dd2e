import { z } from 'zod';

import { entitlementsInput } from '../../common/entitlements';
import { MAX_NAME_LENGTH } from '../../common/limits';
import { documentId, rowId } from '../../core/api/input';
import { longWorkOptions } from '../../core/api/long-work';

export const provisionInput = z.strictObject({
  name: z.string().trim().min(1).max(MAX_NAME_LENGTH),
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

export const purgeInput = z.strictObject({
  organization: documentId,
  confirm: z.string().optional(),
  ...longWorkOptions,
});
