import { z } from 'zod';

import { isRecord } from '../../common/collections';
import { accountKind, documentId, emailInput, parse, role } from '../../core/api/input';
import { roleFields } from '../members/inputs';

const MAX_USES = 10_000;
const MAX_DAYS = 90;

export const emailInvitationInput = z.strictObject({
  email: emailInput,
  userGroup: documentId,
  ...roleFields,
  kind: accountKind.default('user'),
});

export const NO_OWNER_BY_LINK = 'A link makes nobody an owner. Invite their email address';

export const joinLinkInput = emailInvitationInput.omit({ email: true }).extend({
  role: role.exclude(['owner'], NO_OWNER_BY_LINK).optional(),
  maxUses: z.int().min(1).max(MAX_USES),
  expiresInDays: z.number().positive().max(MAX_DAYS).optional(),
});

type CreateValues = z.output<typeof emailInvitationInput> & {
  maxUses?: number;
  expiresInDays?: number;
};

export const parseCreation = (input: unknown): CreateValues =>
  isRecord(input) && input.maxUses !== undefined
    ? { ...parse(joinLinkInput, input), email: '' }
    : parse(emailInvitationInput, input);

export const listInput = z.object({ organization: documentId, userGroup: documentId }).partial();

export const tokenInput = z.object({ token: z.string().trim().min(1) });

export const byIdInput = z.object({ invitation: documentId });
