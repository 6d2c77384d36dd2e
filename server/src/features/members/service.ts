import { isAccount } from '../../common/caller';
import type { GroupRef } from '../../common/organization';
import { parse } from '../../core/api/input';
import { pagedInput, rangeOf } from '../../core/api/paging';
import { currentAccess } from '../../core/context/current-access';
import { currentScope } from '../../core/context/scope';
import { atomically } from '../../strapi/database/transactions';
import type { Member, MemberService, RoleInput } from '../../types';
import { ownerOf } from '../organizations/groups';
import { askedAssignment } from './assignment';
import { accountIn, memberInput, roleChange } from './inputs';
import {
  accessibleGroup,
  assertManages,
  findMembership,
  join,
  lockGroup,
  lockGroupToLeave,
  memberNotFound,
  type MembershipKey,
} from './manage';
import { asShownMember } from './member-emails';
import { asMember, countListed, type Membership, membershipsIn, withRole } from './members';
import { recordRole } from './memberships';
import { ownOrganizations } from './own-organizations';
import { removeFromOrganization, removeMemberships } from './remove';

async function changeRole(
  group: GroupRef,
  membership: Membership,
  asked: RoleInput
): Promise<Member> {
  await assertManages(group, membership);
  const role = await askedAssignment(group, asked, membership);
  await assertManages(group, role);
  await recordRole(group, membership, role);
  return asMember(withRole(membership, role));
}

function withMembership(
  input: unknown,
  change: (
    key: MembershipKey,
    membership: Membership | undefined,
    asked: RoleInput
  ) => Promise<Member>,
  lockOwn = lockGroup
): Promise<Member> {
  return atomically(async () => {
    const { userGroup, role, customRole, ...person } = parse(memberInput, input);
    const { kind, account } = accountIn(person);
    const lock = isAccount(currentScope().caller, kind, account) ? lockOwn : lockGroup;
    const key: MembershipKey = { group: await lock(userGroup), kind, account };
    return change(key, await findMembership(key), { role, customRole });
  });
}

export const member: MemberService = {
  add: (input) =>
    withMembership(input, async (key, membership, asked) => {
      if (membership) return changeRole(key.group, membership, asked);
      await assertManages(key.group);
      const role = await askedAssignment(key.group, asked);
      await assertManages(key.group, role);
      return join(key, role);
    }),

  setRole: (input) =>
    withMembership(input, async ({ group }, membership, asked) => {
      if (!membership) throw memberNotFound();
      return changeRole(group, membership, parse(roleChange, asked));
    }),

  remove: (input) =>
    withMembership(
      input,
      async ({ group }, membership) => {
        if (!membership) throw memberNotFound();
        return removeMemberships([group], [membership]);
      },
      lockGroupToLeave
    ),

  removeFromOrganization,

  async list(input) {
    const group = await accessibleGroup(input.userGroup);
    const range = rangeOf(parse(pagedInput, input).pagination);
    const listed = await membershipsIn(group.id, range);
    const access = await currentAccess();
    return listed.map((membership) => asShownMember(membership, access, ownerOf(group)));
  },

  async count({ userGroup }) {
    const { id } = await accessibleGroup(userGroup);
    return (await countListed('user', id)) + (await countListed('adminUser', id));
  },

  mine: ownOrganizations,
};
