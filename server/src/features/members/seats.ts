import type { GroupRef } from '../../common/organization';
import { higher, type Role } from '../../common/roles';
import { ACCOUNT_KINDS, type AccountKind, GROUP } from '../../common/uids';
import { currentAccess, forgetAccess } from '../../core/context/current-access';
import { assertIsTenant, assertMayChange } from '../../core/policy/authorize';
import { linkOf } from '../../strapi/database/links';
import { readWithMembersLocked } from '../../strapi/database/locks/organizations';
import { countOf, from, run, tableOf } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';
import type { Member } from '../../types';
import { groupsByDocumentId, ownerOf, requireGroup } from '../organizations/groups';
import { inactiveGrants } from '../organizations/inactive';
import { asMember, type Membership, membershipsOf } from './members';
import { recordJoin } from './memberships';

export interface Seat {
  group: GroupRef;
  kind: AccountKind;
  account: number;
}

/** A group that the caller reaches, with its organization locked and the caller's role fresh. */
export async function lockGroup(userGroup: unknown): Promise<GroupRef> {
  assertIsTenant(await currentAccess());
  const [group] = await readWithMembersLocked(async () => {
    forgetAccess();
    return [await requireGroup(userGroup)];
  });
  return group;
}

/** As `lockGroup`, but a group that lists the caller will also do in an inactive organization. */
export async function lockGroupToLeave(userGroup: unknown): Promise<GroupRef> {
  const [home] = await readWithMembersLocked(async () => {
    const homes = (await inactiveGrants()).flatMap((grant) => [...grant.homes]);
    return (await groupsByDocumentId([userGroup])).filter(({ id }) => homes.includes(id));
  });
  return home ?? lockGroup(userGroup);
}

/** Managing takes a manager, and nobody manages a role above their own. */
export async function assertManages(group: GroupRef, ...roles: Role[]): Promise<void> {
  assertMayChange(await currentAccess(), ownerOf(group), roles.reduce(higher, 'manager'));
}

export async function findMembership({
  group,
  kind,
  account,
}: Seat): Promise<Membership | undefined> {
  const [membership] = await membershipsOf(kind, (query) =>
    query.where({ 'g.id': group.id, 'a.id': account })
  );
  return membership;
}

export const memberNotFound = (): Error =>
  refusal('NOT_FOUND', 'This group does not list that account. Invite it first, or check the id.');

/** Unchecked: the caller has made sure of the right to do this, and holds the lock. */
export async function join(seat: Seat, role: Role): Promise<Member> {
  const { uid, attribute } = ACCOUNT_KINDS[seat.kind];
  if ((await countOf(from(tableOf(uid)).where({ id: seat.account }))) === 0) {
    throw refusal(
      'NOT_FOUND',
      `There is no account with the id ${seat.account} in ${uid}. Check the id.`
    );
  }
  const { table, sourceColumn, targetColumn, orderColumn } = linkOf(GROUP, attribute);
  const [{ last }] = await run<Array<{ last: number | null }>>(
    from(table)
      .where(sourceColumn, seat.group.id)
      .max({ last: orderColumn as string })
  );
  await run(
    from(table).insert({
      [sourceColumn]: seat.group.id,
      [targetColumn]: seat.account,
      [orderColumn as string]: (last ?? 0) + 1,
    })
  );
  const membership = (await findMembership(seat)) as Membership;
  await recordJoin(seat.group, membership, role);
  return asMember({ ...membership, role });
}
