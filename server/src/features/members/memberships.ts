import { groupBy } from '../../common/collections';
import type { GroupRef } from '../../common/organization';
import { atLeast, DEFAULT_ROLE, type Role } from '../../common/roles';
import {
  ACCOUNT_KINDS,
  type AccountKind,
  accountKinds,
  GROUP,
  MEMBER_ROLE,
} from '../../common/uids';
import type { Access } from '../../core/context/access';
import { bypass } from '../../core/context/bypass';
import { currentAccess, forgetAccess } from '../../core/context/current-access';
import type { LinkChange } from '../../core/write/link-targets';
import { readWithMembersLocked } from '../../strapi/database/locks/organizations';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import type { RelationWrite } from '../../strapi/patches/calls';
import type { Place } from '../../types/entities';
import { emit, type TenancyEvent } from '../organizations/events';
import { groupsById, organizationById } from '../organizations/groups';
import { assertMemberQuotas } from '../organizations/quotas';
import { asMember, type Membership, membershipsOf, ownersOf } from './members';
import { closeInvitations, endInvitationsTo } from './removals';

/**
 * The default role needs no record. This runs unscoped, because tenants cannot access role records.
 */
export function storeRole(
  group: GroupRef,
  { kind, documentId }: Membership,
  role: Role
): Promise<void> {
  const records = host().db.query(MEMBER_ROLE);
  const where = { userGroup: group.documentId, kind, account: documentId };
  return bypass('service bookkeeping', async () => {
    await records.deleteMany({ where });
    if (role !== DEFAULT_ROLE) await records.create({ data: { ...where, role } });
  });
}

/** The part of an event's payload that says where something happened. */
export async function placeOf(group: GroupRef): Promise<Place> {
  const organization =
    group.organization === null ? null : await organizationById(group.organization);
  return {
    organization: organization && {
      documentId: organization.documentId,
      name: organization.name,
      slug: organization.slug,
    },
    userGroup: { documentId: group.documentId, name: group.name },
  };
}

async function announce(
  event: TenancyEvent,
  group: GroupRef,
  membership: Membership,
  extra: object = {}
): Promise<void> {
  forgetAccess();
  await emit(event, { ...(await placeOf(group)), member: asMember(membership), ...extra });
}

/** Call after a change that took the role `owner` from these memberships. */
export async function assertOwnerRemains(
  organization: number | null,
  ended: Membership[]
): Promise<void> {
  if (organization === null || !ended.some(({ role }) => role === 'owner')) return;
  if ((await ownersOf(organization)).length > 0) return;
  throw refusal(
    'LAST_OWNER',
    'This would leave the organization without an owner. Make someone else an owner first.'
  );
}

/**
 * Deletes the member's invitations to this group that offer no higher role than `role`. If the
 * platform made the change, it deletes them all.
 */
async function endInvitations(group: GroupRef, membership: Membership, role: Role): Promise<void> {
  const { platform } = await currentAccess();
  await endInvitationsTo<{ role: Role }>(
    membership,
    { userGroup: group.documentId },
    (invited) => platform || atLeast(role, invited.role)
  );
}

async function closeOlderInvitations(group: GroupRef, membership: Membership): Promise<void> {
  const { organization } = await placeOf(group);
  if (organization) await closeInvitations(organization.documentId, membership);
}

/**
 * Call `recordJoin`, `recordRole` or `recordLeave` after a membership changes, with the
 * organization locked. Each updates the role record and the invitations, and emits the event.
 */
export async function recordJoin(
  group: GroupRef,
  membership: Membership,
  role: Role
): Promise<void> {
  await storeRole(group, membership, role);
  if (group.organization !== null)
    await assertMemberQuotas(membership.kind, membership.id, group.organization, group.id);
  await endInvitations(group, membership, role);
  await announce('member.add', group, { ...membership, role });
}

export async function recordRole(
  group: GroupRef,
  membership: Membership,
  role: Role
): Promise<void> {
  if (membership.role === role) return;
  await storeRole(group, membership, role);
  await assertOwnerRemains(group.organization, [membership]);
  if (atLeast(role, membership.role)) await endInvitations(group, membership, role);
  else await closeOlderInvitations(group, membership);
  await announce(
    'member.update',
    group,
    { ...membership, role },
    { previousRole: membership.role }
  );
}

export async function recordLeave(group: GroupRef, membership: Membership): Promise<void> {
  await storeRole(group, membership, DEFAULT_ROLE);
  await closeOlderInvitations(group, membership);
  await announce('member.remove', group, membership);
}

/** Call before Strapi writes a group's `users` or `adminUsers`, and call the result afterwards. */
async function watchMemberList(kind: AccountKind, id: number): Promise<() => Promise<void>> {
  const listed = (): Promise<Membership[]> =>
    membershipsOf(kind, (query) => query.where('g.id', id));
  const only = (these: Membership[], those: Membership[]): Membership[] => {
    const ids = new Set(those.map((membership) => membership.id));
    return these.filter((membership) => !ids.has(membership.id));
  };
  await readWithMembersLocked(() => groupsById([id]));
  const { platform } = await currentAccess();
  const before = await listed();

  return async () => {
    const after = await listed();
    const [joined, left] = [only(after, before), only(before, after)];
    if (joined.length + left.length === 0) return;
    if (!platform) {
      throw refusal(
        'INVITATION_REQUIRED',
        'People join a group by invitation. Use POST /invitations to add one, and DELETE /user-groups/:id/members/:userId to remove one.'
      );
    }
    const [group] = await groupsById([id]);
    await assertOwnerRemains(group.organization, left);
    for (const membership of left) await recordLeave(group, membership);
    // Each join can lock its account's count of organizations, so sort by id to avoid a deadlock.
    for (const membership of joined.sort((a, b) => a.id - b.id))
      await recordJoin(group, membership, DEFAULT_ROLE);
  };
}

/**
 * Call after groups or accounts were deleted. The platform may leave an organization without an
 * owner.
 */
export async function endMemberships(
  groups: GroupRef[],
  memberships: Membership[],
  { platform }: Access
): Promise<void> {
  const byGroup = groupBy(memberships, ({ group }) => group);
  for (const group of groups) {
    const ended = byGroup.get(group.id) ?? [];
    if (!platform) await assertOwnerRemains(group.organization, ended);
    for (const membership of ended) await recordLeave(group, membership);
  }
}

/** The write step for a group's `users` and `adminUsers`. */
export async function watchMemberLists(
  { uid, id }: RelationWrite,
  changes: LinkChange[]
): Promise<() => Promise<void>> {
  const tasks: Array<() => Promise<void>> = [];
  for (const kind of uid === GROUP ? accountKinds : []) {
    if (changes.some(({ link }) => link.attribute === ACCOUNT_KINDS[kind].attribute))
      tasks.push(await watchMemberList(kind, id));
  }
  return async () => {
    for (const task of tasks) await task();
  };
}
