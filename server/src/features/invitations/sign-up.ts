import { z } from 'zod';

import { MAX_NAME_LENGTH } from '../../common/limits';
import { assignmentOf } from '../../common/roles';
import { parse } from '../../core/api/input';
import { bypass } from '../../core/context/bypass';
import { createAdminAccount, hasAdminAccount } from '../../strapi/app/admin-accounts';
import { tenantRoles } from '../../strapi/app/admin-roles';
import { lockValues } from '../../strapi/database/locks/values';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import type { InvitationOffer } from '../../types/screens';
import { lockAccountValue } from '../members/account-writes';
import { customRoleName } from '../members/assignment';
import { placeOf } from '../members/memberships';
import { trustEmail } from '../members/trusted-emails';
import { assertRoomForMember } from '../organizations/quotas';
import { addInvitee, rewordForInvitee } from './accept';
import { tokenInput } from './inputs';
import { newEditorsOf } from './new-editors';
import { hashOf, type InvitationRecord, recordWith } from './records';
import { lockedRecord, requireUsable, withGroup } from './usable';

// `describeInvitation` and `signUp` serve callers who are not signed in. Only the token authorizes
// them.

const name = z
  .string()
  .trim()
  .max(MAX_NAME_LENGTH)
  .regex(/^\P{Cc}*$/u, 'Give one line of text');

const signUpInput = tokenInput.extend({
  firstname: name.min(1),
  lastname: name.optional(),
  // These are the rules of Strapi's own form. Its check cannot be reused, because it is part of a
  // controller that also starts a session.
  password: z
    .string()
    .refine(
      (text) =>
        /^(?=.*[a-z])(?=.*[A-Z])(?=.*\d).{8,}$/s.test(text) && Buffer.byteLength(text) <= 72,
      'Use 8 to 72 characters, with a small letter, a capital letter and a digit'
    ),
});

/**
 * The id of the admin role that this token gives a new account, if it can create one. The setting
 * is read again, because staff may have changed it since the invitation was sent.
 */
async function roleFor(record: InvitationRecord, token: string): Promise<number | undefined> {
  const allowed = record.signUpHash === hashOf(token) && (await newEditorsOf(record.organization));
  const isFromStaff = record.signUpHash === record.tokenHash;
  if (!allowed || !(allowed.delegated || isFromStaff)) return undefined;
  return (await bypass('service bookkeeping', tenantRoles)).find(
    ({ code }) => code === allowed.role
  )?.id;
}

export async function describeInvitation(input: unknown): Promise<InvitationOffer> {
  const { token } = parse(tokenInput, input);
  const found = await withGroup(await recordWith(token));
  const { record, group } = await requireUsable(
    found?.record.kind === 'adminUser' ? found : undefined
  );
  const signUp =
    (await roleFor(record, token)) !== undefined &&
    !(await bypass('service bookkeeping', () => hasAdminAccount(record.email)));
  const roleName = await customRoleName(assignmentOf(record));
  return { ...(await placeOf(group)), email: record.email, role: record.role, roleName, signUp };
}

export async function signUp(input: unknown): Promise<void> {
  const { token, ...details } = parse(signUpInput, input);
  // Validate the token first, so that a caller without one cannot make others wait for the lock.
  await describeInvitation({ token });
  await atomically(async () => {
    const found = await requireUsable(await lockedRecord(() => recordWith(token)));
    const { email } = found.record;
    const role = await roleFor(found.record, token);
    if (role === undefined)
      throw refusal(
        'INVITATION_INVALID',
        'This link cannot create an account. Use the one in the mail, or ask the platform’s staff.'
      );
    await lockAccountValue('adminUser', 'email', email);
    // Strapi counts the seats of its licence without a lock.
    await lockValues(null, ['admin seats']);
    if (await bypass('service bookkeeping', () => hasAdminAccount(email)))
      throw refusal('ALREADY_EXISTS', 'This address has an account already. Sign in, then accept.');
    // Check the quota first, or Strapi would emit an event for an account that is then rolled back.
    await assertRoomForMember(found.group.organization as number).catch(rewordForInvitee);

    const account = await bypass('service bookkeeping', () =>
      createAdminAccount({ ...details, email, role })
    );
    await trustEmail('adminUser', account);
    await addInvitee(found, account);
  });
}
