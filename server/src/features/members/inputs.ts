import { z } from 'zod';

import { documentId, role, rowId } from '../../core/api/input';

export const memberInput = z
  .object({
    userGroup: documentId,
    user: rowId.optional(),
    adminUser: rowId.optional(),
    role: role.optional(),
  })
  .refine(
    ({ user, adminUser }) => (user === undefined) !== (adminUser === undefined),
    'Give either "user" or "adminUser"'
  );

export const roleChange = z.object({ role });
