import { z } from 'zod';

import { isEmail, normalizeEmail } from '../../rules/email';
import { DEFAULT_ROLE } from '../../rules/roles';
import { accountKinds } from '../../rules/uids';
import { documentId, role } from '../input';

export const createInput = z.strictObject({
  email: z.string().transform(normalizeEmail).refine(isEmail, 'Expected one email address'),
  userGroup: documentId,
  role: role.default(DEFAULT_ROLE),
  kind: z.enum(accountKinds).default('user'),
});

export const listInput = z.object({ organization: documentId, userGroup: documentId }).partial();

export const acceptInput = z.object({ token: z.string().trim().min(1) });
