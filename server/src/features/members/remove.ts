import map from 'lodash/map.js';

import { isAccount } from '../../common/caller';
import type { GroupRef } from '../../common/organization';
import { higher } from '../../common/roles';
import { ACCOUNT_KINDS, GROUP } from '../../common/uids';
import { parse } from '../../core/api/input';
import { roleOver } from '../../core/context/access';
import { currentAccess, forgetAccess } from '../../core/context/current-access';
import { currentScope } from '../../core/context/scope';
import { assertIsTenant, assertNotFrozen } from '../../core/policy/authorize';
import { linkOf } from '../../strapi/database/links';
import { lockGroupsAndMembers } from '../../strapi/database/locks/organizations';
import { from, isAmong, run } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import type { Member, MemberService } from '../../types';
import { groupsById, ownerOf, requireOrganization } from '../organizations/groups';
import { inactiveGrants } from '../organizations/inactive';
import { accountIn, organizationMemberInput } from './inputs';
import { assertManages, memberNotFound } from './manage';
import { asMember, type Membership, membershipsInOrganization } from './members';
import { assertOwnerRemains, recordLeaves } from './memberships';
import { endInvitationsTo } from './removals';

/** Ends one account's memberships in these groups of one organization. Lock it first. */
export async function removeMemberships(
  groups: GroupRef[],
  memberships: Membership[]
): Promise<Member> {
  const [{ kind, id }] = memberships;
  const held = new Map(memberships.map((membership) => [membership.group, membership]));
  for (const group of groups) {
    if (isAccount(currentScope().caller, kind, id)) assertNotFrozen(await currentAccess(), group);
    else await assertManages(group, held.get(group.id) as Membership);
  }

  const { table, sourceColumn, targetColumn } = linkOf(GROUP, ACCOUNT_KINDS[kind].attribute);
  await run(
    from(table)
      .where(targetColumn, id)
      .whereRaw(isAmong(sourceColumn, map(groups, 'id')))
      .delete()
  );
  await assertOwnerRemains(groups[0].organization, memberships);
  await recordLeaves(groups, memberships);
  return asMember({ ...memberships[0], role: map(memberships, 'role').reduce(higher) });
}

/** The id of an organization that the caller can access. */
export async function accessibleOrganization(documentId: unknown): Promise<number> {
  assertIsTenant(await currentAccess());
  return (await requireOrganization(documentId)).id;
}

/** People can also leave an inactive organization, which they cannot access. */
async function organizationToLeave(documentId: string): Promise<number> {
  const grant = (await inactiveGrants()).find(
    ({ organization }) => organization.documentId === documentId
  );
  return grant?.organization.id ?? accessibleOrganization(documentId);
}

async function assertSeesAll(groups: GroupRef[]): Promise<void> {
  const access = await currentAccess();
  const seen = groups.filter((group) => roleOver(access, ownerOf(group)));
  if (seen.length === 0) throw memberNotFound();
  if (seen.length === groups.length) return;
  throw refusal(
    'ROLE_TOO_LOW',
    'This person is also in a group that you do not manage. Ask an owner of the organization to remove them.',
    { needed: 'manager', held: null }
  );
}

export const removeFromOrganization: MemberService['removeFromOrganization'] = (input) =>
  atomically(async () => {
    const { organization, ...person } = parse(organizationMemberInput, input);
    const { kind, account } = accountIn(person);
    const leaves = isAccount(currentScope().caller, kind, account);
    const id = await (leaves ? organizationToLeave : accessibleOrganization)(organization);
    await lockGroupsAndMembers([id]);
    // The caller's role may have been removed during the wait for the lock.
    forgetAccess();
    const memberships = await membershipsInOrganization(kind, account, id);
    if (memberships.length === 0) throw memberNotFound();
    const groups = await groupsById(map(memberships, 'group'));
    if (!leaves) await assertSeesAll(groups);
    const member = await removeMemberships(groups, memberships);
    await endInvitationsTo(memberships, { organization }, () => true);
    return member;
  });
