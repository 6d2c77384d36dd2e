import { z } from 'zod';

import type { AccountKind } from '../../common/uids';
import { documentId, role, rowId } from '../../core/api/input';

const account = z
  .object({ user: rowId.optional(), adminUser: rowId.optional() })
  .refine(
    ({ user, adminUser }) => (user === undefined) !== (adminUser === undefined),
    'Give either "user" or "adminUser"'
  );

export const roleFields = { role: role.optional(), customRole: documentId.nullish() };

export const memberInput = account.safeExtend({ userGroup: documentId, ...roleFields });

export const organizationMemberInput = account.safeExtend({ organization: documentId });

export const accountIn = ({
  user,
  adminUser,
}: z.output<typeof account>): { kind: AccountKind; account: number } => ({
  kind: user ? 'user' : 'adminUser',
  account: (user ?? adminUser) as number,
});

export const roleChange = z
  .object(roleFields)
  .refine((given) => given.role || given.customRole !== undefined, {
    path: ['role'],
    error: 'Give a role, or a "customRole"',
  });
