import { isRecord } from '../../common/collections';
import { type Assignment, assignmentOf, includes } from '../../common/roles';
import { parse } from '../../core/api/input';
import { atomically } from '../../strapi/database/transactions';
import { limitIn, refusal } from '../../strapi/host/errors';
import type { InvitationService, Place } from '../../types';
import { findMembership, join } from '../members/manage';
import { placeOf, recordRole } from '../members/memberships';
import { wasRemovedSince } from '../members/removals';
import { emit } from '../organizations/events';
import { byIdInput, tokenInput } from './inputs';
import {
  currentInvitee,
  hasTrustedEmail,
  type Invitee,
  joinedOrganization,
  recordsOfInvitee,
} from './own';
import { asInvitation, type InvitationRecord, recordWith, useRecord } from './records';
import { mayReplace } from './sender';
import { type Found, lockedRecord, requireUsable } from './usable';

/** Rethrows an error. The usual advice at the member limit is for managers. */
export function rewordForInvitee(error: unknown): never {
  const { limit, max } = limitIn(error);
  if (limit !== 'members') throw error;
  throw refusal(
    'LIMIT_REACHED',
    'This organization has no room for another member. Ask whoever invited you to make room, then use this invitation again.',
    { limit, max }
  );
}

/**
 * Adds the account to the invitation's group. Check first that the invitation is usable, locked and
 * meant for this account.
 */
export async function addInvitee(
  { record, group }: Found,
  account: Pick<Invitee, 'id' | 'documentId'>
): Promise<Place & Assignment> {
  const key = { group, kind: record.kind, account: account.id };
  const membership = await findMembership(key);
  const place = await placeOf(group);
  // A join link never changes an existing role, or a demoted member could use it to get theirs
  // back.
  if (membership && record.maxUses !== null) return { ...place, ...assignmentOf(membership) };
  if (await wasRemovedSince(account.documentId, record)) {
    throw refusal(
      'INVITATION_INVALID',
      'You left this organization or lost a role in it after this invitation was made. Ask a manager for a new one.'
    );
  }

  const used = await useRecord(record);
  const offered = assignmentOf(record);
  // A member keeps a role that includes the offered one, or that the sender could not take away.
  const keeps =
    membership && (includes(membership, offered) || !(await mayReplace(record, group, membership)));
  const role = keeps ? assignmentOf(membership) : offered;
  await (membership
    ? recordRole(group, membership, role)
    : join(key, role).catch(rewordForInvitee));
  await emit('invitation.accept', { ...place, invitation: asInvitation(used, place) });
  return { ...place, ...role };
}

async function withToken(input: unknown): Promise<InvitationRecord | undefined> {
  const record = await recordWith(parse(tokenInput, input).token);
  const organization = !record && (await joinedOrganization(input));
  if (!organization) return record;
  throw refusal(
    'INVITATION_INVALID',
    `You are already a member of ${organization.name}. This invitation was used or withdrawn.`,
    { organization }
  );
}

async function named(input: unknown, invitee: Invitee): Promise<InvitationRecord | undefined> {
  if (!isRecord(input) || input.token !== undefined || input.invitation === undefined)
    return withToken(input);
  const documentId = parse(byIdInput, input).invitation;
  if (await hasTrustedEmail(invitee)) return (await recordsOfInvitee(invitee, { documentId }))[0];
  throw refusal(
    'INVITATION_INVALID',
    'Only the invitation’s link shows that this address is yours. Open it, or give its token.'
  );
}

export const acceptInvitation: InvitationService['accept'] = (input) =>
  atomically(async () => {
    const invitee = await currentInvitee();
    const found = await requireUsable(await lockedRecord(() => named(input, invitee)), (record) => {
      const isLink = record.maxUses !== null;
      if (record.kind === invitee.kind && (isLink || record.email === invitee.email)) return;
      throw refusal(
        'INVITATION_FOR_OTHER_ADDRESS',
        isLink
          ? 'This link is for another kind of account. Sign in where it leads.'
          : 'This invitation is for another account. Sign in with the address that it was sent to.'
      );
    });
    return addInvitee(found, invitee);
  });
