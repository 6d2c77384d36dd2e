import { z } from 'zod';

import { ENTRY_ACTIONS } from '../../common/roles';
import { documentId, nameInput, role } from '../../core/api/input';

// Each request of a member loads their role's permissions, so these are kept small.
const MAX_PERMISSIONS = 20;

const permission = z.strictObject({
  actions: z.array(z.enum(ENTRY_ACTIONS)).min(1).max(ENTRY_ACTIONS.length),
  types: z.array(z.string().max(255)).min(1).max(500).optional(),
  locales: z.array(z.string().max(35)).min(1).max(500).optional(),
});

export const permissions = z.array(permission).max(MAX_PERMISSIONS);

export const listInput = z.object({ organization: documentId.optional() });

export const createInput = z.strictObject({
  ...listInput.shape,
  name: nameInput,
  role: role.default('member'),
  permissions,
});

export const updateInput = z.strictObject({ name: nameInput, permissions }).partial();
