import type { GroupRef } from '../../common/organization';
import { type Assignment, higher } from '../../common/roles';
import { ACCOUNT_KINDS, type AccountKind, GROUP } from '../../common/uids';
import { currentAccess, forgetAccess } from '../../core/context/current-access';
import { assertAnyRole, assertIsTenant, assertNotFrozen } from '../../core/policy/authorize';
import { insertLinks } from '../../strapi/database/link-rows';
import { linkOf } from '../../strapi/database/links';
import { readWithMembersLocked } from '../../strapi/database/locks/organizations';
import { countOf, from, run, tableOf } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';
import type { Member } from '../../types';
import { groupsByDocumentId, ownerOf, requireGroup } from '../organizations/groups';
import { inactiveGrants } from '../organizations/inactive';
import { mayAssign } from './may-assign';
import { asMember, type Membership, membershipsOf, withRole } from './members';
import { recordJoins } from './memberships';

export interface MembershipKey {
  group: GroupRef;
  kind: AccountKind;
  account: number;
}

export async function accessibleGroup(userGroup: unknown): Promise<GroupRef> {
  assertIsTenant(await currentAccess());
  return requireGroup(userGroup);
}

/**
 * Finds a group that the caller can access, locks its organization and reloads the caller's access.
 */
export async function lockGroup(userGroup: unknown): Promise<GroupRef> {
  assertIsTenant(await currentAccess());
  const [group] = await readWithMembersLocked(async () => {
    forgetAccess();
    return [await requireGroup(userGroup)];
  });
  return group;
}

/** Like `lockGroup`, but also accepts the caller's own group in an inactive organization. */
export async function lockGroupToLeave(userGroup: unknown): Promise<GroupRef> {
  const [home] = await readWithMembersLocked(async () => {
    const homes = (await inactiveGrants()).flatMap((grant) => [...grant.homes]);
    return (await groupsByDocumentId([userGroup])).filter(({ id }) => homes.includes(id));
  });
  return home ?? lockGroup(userGroup);
}

/** Requires the role `manager` over the group, and all that each of `roles` allows. */
export async function assertManages(group: GroupRef, ...roles: Assignment[]): Promise<void> {
  const [access, owner] = [await currentAccess(), ownerOf(group)];
  assertAnyRole(access, owner, roles.map(({ role }) => role).reduce(higher, 'manager'));
  assertNotFrozen(access, owner);
  for (const role of roles) {
    if (await mayAssign(access, owner, role)) continue;
    throw refusal(
      'ROLE_TOO_LOW',
      'You can only give and take away roles that allow no more than your own. Choose a narrower role, or ask an owner of the organization.'
    );
  }
}

export async function findMembership({
  group,
  kind,
  account,
}: MembershipKey): Promise<Membership | undefined> {
  const [membership] = await membershipsOf(kind, (query) =>
    query.where({ 'g.id': group.id, 'a.id': account })
  );
  return membership;
}

export const memberNotFound = (): Error =>
  refusal('NOT_FOUND', 'That account is not a member here. Check the id.');

/**
 * Adds existing accounts to a group that lists none of them. Authorize the change and lock the
 * organization first.
 */
export async function joinAll(
  group: GroupRef,
  kind: AccountKind,
  accounts: number[],
  role: Assignment
): Promise<Member[]> {
  const { uid: type, attribute } = ACCOUNT_KINDS[kind];
  const link = linkOf(GROUP, attribute);
  const [{ last }] = await run<Array<{ last: number | null }>>(
    from(link.table)
      .where(link.sourceColumn, group.id)
      .max({ last: link.orderColumn as string })
  );
  await insertLinks(
    link,
    accounts.map((target, at) => ({ source: group.id, target, type, order: (last ?? 0) + at + 1 }))
  );
  const joined = await membershipsOf(kind, (query) =>
    query.where('g.id', group.id).whereIn('a.id', accounts)
  );
  await recordJoins(group, kind, joined, role);
  return joined.map((membership) => asMember(withRole(membership, role)));
}

/** Like `joinAll`, for one account that may not exist. */
export async function join(
  { group, kind, account }: MembershipKey,
  role: Assignment
): Promise<Member> {
  const { uid } = ACCOUNT_KINDS[kind];
  if ((await countOf(from(tableOf(uid)).where({ id: account }))) === 0)
    throw refusal(
      'NOT_FOUND',
      `There is no account with the id ${account} in ${uid}. Check the id.`
    );
  return (await joinAll(group, kind, [account], role))[0];
}
