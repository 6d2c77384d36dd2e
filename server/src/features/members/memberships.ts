import map from 'lodash/map.js';

import { batches, groupBy, unique } from '../../common/collections';
import type { GroupRef } from '../../common/organization';
import { type Assignment, DEFAULT_ROLE, includes, isPlainOwner } from '../../common/roles';
import {
  ACCOUNT_KINDS,
  type AccountKind,
  accountKinds,
  GROUP,
  MEMBER_ROLE,
} from '../../common/uids';
import type { Access } from '../../core/context/access';
import { currentAccess, forgetAccess } from '../../core/context/current-access';
import type { LinkChange } from '../../core/write/link-targets';
import { readWithMembersLocked } from '../../strapi/database/locks/organizations';
import { refusal } from '../../strapi/host/errors';
import type { RelationWrite } from '../../strapi/patches/calls';
import type { Place } from '../../types/entities';
import { emitEach, type TenancyEvent } from '../organizations/events';
import { groupsById, organizationNames } from '../organizations/groups';
import { assertMemberQuotas } from '../organizations/quotas';
import { recordsOf } from '../organizations/records';
import { asMember, type Membership, membershipsOf, ownersOf, withRole } from './members';
import { closeInvitations, endInvitationsTo } from './removals';

/** A membership, with the documentId of its group. */
type RoleRecord = Pick<Membership, 'kind' | 'documentId' | 'role' | 'customRole'> & {
  userGroup: string;
};

const PLAIN: Assignment = { role: DEFAULT_ROLE };

const roleRecords = recordsOf(MEMBER_ROLE);

/** Replaces the role records of these memberships. The plain default role needs no record. */
export async function storeRoles(memberships: RoleRecord[]): Promise<void> {
  const keyOf = ({ userGroup, kind, account }: Record<string, unknown>): string =>
    `${userGroup} ${kind} ${account}`;
  for (const batch of batches(memberships)) {
    const wanted = batch.map(({ userGroup, kind, documentId: account, role, customRole }) => ({
      userGroup,
      kind,
      account,
      role,
      customRole,
    }));
    const keys = new Set(wanted.map(keyOf));
    const [account, userGroup] = [unique(map(wanted, 'account')), unique(map(wanted, 'userGroup'))];
    await roleRecords(async (records) => {
      const stored = await records.findMany({ where: { account, userGroup } });
      const id = stored.flatMap((record) => (keys.has(keyOf(record)) ? record.id : []));
      if (id.length > 0) await records.deleteMany({ where: { id } });
      const data = wanted.filter(({ role, customRole }) => role !== DEFAULT_ROLE || customRole);
      if (data.length > 0) await records.createMany({ data });
    });
  }
}

/** By group id, the part of an event's payload that says where something happened. */
export async function placesOf(groups: GroupRef[]): Promise<Map<number, Place>> {
  const organizations = await organizationNames('id', map(groups, 'organization'));
  return new Map(
    groups.map(({ id, documentId, name, organization }) => [
      id,
      { organization: organizations.get(organization) ?? null, userGroup: { documentId, name } },
    ])
  );
}

export const placeOf = async (group: GroupRef): Promise<Place> =>
  (await placesOf([group])).get(group.id) as Place;

async function announce(
  event: TenancyEvent,
  memberships: Membership[],
  placeOfMember: (membership: Membership) => Place,
  extra: object = {}
): Promise<void> {
  forgetAccess();
  await emitEach(
    event,
    memberships.map((one) => ({
      ...structuredClone(placeOfMember(one)),
      member: asMember(one),
      ...extra,
    }))
  );
}

/** Call after a change that took the role `owner` from these memberships. */
export async function assertOwnerRemains(
  organization: number | null,
  ended: Membership[]
): Promise<void> {
  if (organization === null || !ended.some(isPlainOwner)) return;
  if ((await ownersOf(organization)).some(isPlainOwner)) return;
  throw refusal(
    'LAST_OWNER',
    'This would leave the organization without an owner. Make someone else an owner first.'
  );
}

/**
 * Deletes the members' invitations to this group that offer no more than `role`. If the
 * platform made the change, it deletes them all.
 */
async function endInvitations(
  group: GroupRef,
  members: Membership[],
  role: Assignment
): Promise<void> {
  const { platform } = await currentAccess();
  await endInvitationsTo<Assignment>(
    members,
    { userGroup: group.documentId },
    (invited) => platform || includes(role, invited)
  );
}

/**
 * Call `recordJoins`, `recordRole` or `recordLeaves` after memberships change, with their
 * organizations locked. Each updates the role records and the invitations, and emits the events.
 */
export async function recordJoins(
  group: GroupRef,
  kind: AccountKind,
  joined: Membership[],
  role: Assignment
): Promise<void> {
  if (joined.length === 0) return;
  const members = joined.map((member) => ({
    ...withRole(member, role),
    userGroup: group.documentId,
  }));
  await storeRoles(members);
  if (group.organization !== null)
    await assertMemberQuotas(kind, map(members, 'id'), group.organization, group.id);
  await endInvitations(group, members, role);
  const place = await placeOf(group);
  await announce('member.add', members, () => place);
}

export async function recordRole(
  group: GroupRef,
  membership: Membership,
  role: Assignment
): Promise<void> {
  if (includes(membership, role) && includes(role, membership)) return;
  const changed = withRole(membership, role);
  await storeRoles([{ ...changed, userGroup: group.documentId }]);
  await assertOwnerRemains(group.organization, [membership]);
  const place = await placeOf(group);
  if (includes(role, membership)) await endInvitations(group, [membership], role);
  else if (place.organization) await closeInvitations(place.organization.documentId, [membership]);
  await announce('member.update', [changed], () => place, {
    previousRole: membership.role,
    ...(membership.customRole && { previousCustomRole: membership.customRole }),
  });
}

export async function recordLeaves(groups: GroupRef[], ended: Membership[]): Promise<void> {
  if (ended.length === 0) return;
  const places = await placesOf(groups);
  const at = ({ group }: Membership): Place => places.get(group) as Place;
  await storeRoles(
    ended.map((one) => ({ ...withRole(one, PLAIN), userGroup: at(one).userGroup.documentId }))
  );
  for (const [organization, members] of groupBy(ended, (one) => at(one).organization?.documentId))
    if (organization) await closeInvitations(organization, members);
  await announce('member.remove', ended, at);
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
    await recordLeaves([group], left);
    await recordJoins(group, kind, joined, PLAIN);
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
  const organizations = new Map(groups.map(({ id, organization }) => [id, organization]));
  const known = memberships.filter(({ group }) => organizations.has(group));
  if (!platform)
    for (const [organization, ended] of groupBy(known, ({ group }) => organizations.get(group)))
      await assertOwnerRemains(organization ?? null, ended);
  await recordLeaves(groups, known);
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
