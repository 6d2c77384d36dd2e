import { z } from 'zod';

import { assertAdmitted, assertMayChange, assertNotFrozen } from '../../isolation/caller/permit';
import { currentReach, forgetReach } from '../../isolation/caller/reach';
import { currentScope } from '../../isolation/caller/scope';
import { ownerOf, requireGroup } from '../../isolation/directory/groups';
import {
  allMemberships,
  asMember,
  type Membership,
  membershipsOf,
} from '../../isolation/directory/members';
import {
  assertOwnerRemains,
  recordJoin,
  recordLeave,
  recordRole,
} from '../../isolation/directory/memberships';
import type { GroupRef } from '../../rules/organization';
import { DEFAULT_ROLE, higher, type Role } from '../../rules/roles';
import { ACCOUNT_KINDS, type AccountKind, GROUP } from '../../rules/uids';
import { refusal } from '../../strapi/app/errors';
import { linkOf } from '../../strapi/database/links';
import { readLocked } from '../../strapi/database/locks';
import { countOf, from, run, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import type { Member, MemberService } from '../../types';
import { documentId, parse, role as roleInput, rowId } from '../input';
import { ownOrganizations } from './own-organizations';

const memberInput = z
  .object({
    userGroup: documentId,
    user: rowId.optional(),
    adminUser: rowId.optional(),
    role: roleInput.optional(),
  })
  .refine(
    ({ user, adminUser }) => (user === undefined) !== (adminUser === undefined),
    'Give either "user" or "adminUser"'
  );

export interface Seat {
  group: GroupRef;
  kind: AccountKind;
  account: number;
}

/** A group that the caller reaches, with its organization locked and the caller's role fresh. */
export async function lockGroup(userGroup: unknown): Promise<GroupRef> {
  assertAdmitted(await currentReach());
  const [group] = await readLocked(async () => {
    forgetReach();
    return [await requireGroup(userGroup)];
  });
  return group;
}

/** Managing takes a manager, and nobody manages a role above their own. */
export async function assertManages(group: GroupRef, ...roles: Role[]): Promise<void> {
  assertMayChange(await currentReach(), ownerOf(group), roles.reduce(higher, 'manager'));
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

async function changeRole(group: GroupRef, membership: Membership, role: Role): Promise<Member> {
  await assertManages(group, membership.role, role);
  await recordRole(group, membership, role);
  return asMember({ ...membership, role });
}

function withSeat(
  input: unknown,
  change: (seat: Seat, membership: Membership | undefined, role?: Role) => Promise<Member>
): Promise<Member> {
  return atomically(async () => {
    const { userGroup, user, adminUser, role } = parse(memberInput, input);
    const seat: Seat = {
      group: await lockGroup(userGroup),
      kind: user ? 'user' : 'adminUser',
      account: (user ?? adminUser) as number,
    };
    return change(seat, await findMembership(seat), role);
  });
}

export const member: MemberService = {
  add: (input) =>
    withSeat(input, async (seat, membership, role) => {
      if (membership) return changeRole(seat.group, membership, role ?? membership.role);
      await assertManages(seat.group, role ?? DEFAULT_ROLE);
      return join(seat, role ?? DEFAULT_ROLE);
    }),

  setRole: (input) =>
    withSeat(input, async ({ group }, membership, role) => {
      if (!membership) throw memberNotFound();
      return changeRole(group, membership, parse(z.object({ role: roleInput }), { role }).role);
    }),

  remove: (input) =>
    withSeat(input, async ({ group, kind, account }, membership) => {
      if (!membership) throw memberNotFound();
      const { caller } = currentScope();
      if (caller.kind === kind && caller.id === account)
        assertNotFrozen(await currentReach(), group);
      else await assertManages(group, membership.role);

      const { table, sourceColumn, targetColumn } = linkOf(GROUP, ACCOUNT_KINDS[kind].attribute);
      await run(
        from(table)
          .where({ [sourceColumn]: group.id, [targetColumn]: account })
          .delete()
      );
      await assertOwnerRemains(group.organization, [membership]);
      await recordLeave(group, membership);
      return asMember(membership);
    }),

  async list({ userGroup }) {
    assertAdmitted(await currentReach());
    const group = await requireGroup(userGroup);
    return (await allMemberships((query) => query.where('g.id', group.id))).map(asMember);
  },

  mine: ownOrganizations,
};
