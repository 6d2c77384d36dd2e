import type { GroupRef } from '../../common/organization';
import { assignmentOf } from '../../common/roles';
import { setting } from '../../config';
import { currentAccess } from '../../core/context/current-access';
import { currentScope } from '../../core/context/scope';
import { groupIdsIn } from '../../core/ownership/group-tree';
import { isPermitted } from '../../strapi/app/admin-roles';
import { refusal } from '../../strapi/host/errors';
import type { Invitation, IssuedInvitation } from '../../types';
import type { Person } from '../../types/screens';
import { askedAssignment } from '../members/assignment';
import { assertManages, lockGroup } from '../members/manage';
import { membershipsOf } from '../members/members';
import { placeOf } from '../members/memberships';
import { emit } from '../organizations/events';
import { assertQuota, assertRoomForMember, isFull } from '../organizations/quotas';
import { NO_OWNER_BY_LINK, parseCreation } from './inputs';
import { mailInvitation } from './mail';
import { newEditorsOf } from './new-editors';
import {
  asInvitation,
  countPending,
  type InvitationRecord,
  issueRecord,
  type NewInvitation,
  newToken,
  recordsFor,
  type Sender,
  type Tokens,
} from './records';
import { currentSender } from './sender';

/** An invitation that is stored but not yet mailed. */
interface Stored extends Tokens {
  invitation: Invitation;
  replaced: boolean;
}

/**
 * How the token that creates an admin account is delivered for the caller's invitations, or null if
 * they create no accounts. Staff who may create accounts get it in the link that they see. A tenant
 * could use it to register someone else's email address, so a tenant's invitation has a second
 * token that is only sent by mail.
 */
export async function signUpChannel(organization: string): Promise<'link' | 'mail' | null> {
  const allowed = await newEditorsOf(organization);
  if (!allowed) return null;
  const isStaff = currentScope().caller.kind === 'adminUser' && (await currentAccess()).platform;
  if (isStaff && isPermitted('admin::users.create')) return 'link';
  return allowed.delegated && setting('invitations')?.mailAdmins !== false ? 'mail' : null;
}

async function tokensFor({ kind, email, organization }: NewInvitation): Promise<Tokens> {
  const token = newToken(organization);
  const channel = kind === 'adminUser' && email ? await signUpChannel(organization) : null;
  return channel
    ? { token, signUpToken: channel === 'link' ? token : newToken(organization) }
    : { token };
}

/** Refuses at the member limit, because the sender can make room and the invitee cannot. */
async function assertRoomFor({ kind, email }: Person, organization: number): Promise<void> {
  if (!(await isFull(organization))) return;
  const memberships = await membershipsOf(kind, (query) =>
    query.whereIn('g.id', groupIdsIn(organization)).whereRaw('lower(a.email) = ?', [email])
  );
  if (memberships.length === 0) await assertRoomForMember(organization);
}

/** Call in a transaction, with the group locked. */
export async function issue(
  group: GroupRef,
  values: Omit<NewInvitation, 'organization' | keyof Sender>,
  existing: InvitationRecord | undefined,
  event: 'invitation.create' | 'invitation.resend'
): Promise<Stored> {
  await assertManages(group, assignmentOf(values), assignmentOf(existing ?? values));
  if (values.maxUses && values.role === 'owner') throw refusal('INVALID_INPUT', NO_OWNER_BY_LINK);
  const place = await placeOf(group);
  const organization = place.organization?.documentId;
  if (!organization)
    throw refusal('ORGANIZATION_REQUIRED', 'This group has no organization. Give it one first.');
  if (values.email) await assertRoomFor(values, group.organization as number);
  const complete = { ...values, organization, ...(await currentSender()) };
  const tokens = await tokensFor(complete);
  const record = await issueRecord(complete, tokens, existing);
  await assertQuota('invitations', group.organization as number, () => countPending(organization));
  const invitation = asInvitation(record, place);
  await emit(event, { ...place, invitation });
  return { invitation, ...tokens, replaced: existing !== undefined };
}

/** Call in a transaction. */
export async function storeInvitation(input: unknown): Promise<Stored> {
  const values = parseCreation(input);
  const group = await lockGroup(values.userGroup);
  const userGroup = group.documentId;
  const [existing] = await recordsFor(values.email, { userGroup, kind: values.kind });
  await assertManages(group);
  const { role, customRole } = await askedAssignment(group, values);
  return issue(group, { ...values, userGroup, role, customRole }, existing, 'invitation.create');
}

/** Call after the commit, so that a slow or failing mail server cannot block or undo the write. */
export async function deliver({
  invitation,
  replaced,
  ...tokens
}: Stored): Promise<IssuedInvitation> {
  const mail = await mailInvitation(
    { invitation, token: tokens.signUpToken ?? tokens.token },
    tokens.signUpToken !== undefined
  );
  return { ...invitation, token: tokens.token, replaced, mail };
}
