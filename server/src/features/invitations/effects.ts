import { z } from 'zod';

import { isAccount } from '../../common/caller';
import { assignmentOf, atLeast, type Role } from '../../common/roles';
import { accountKind, documentId, parse, role as roleInput, rowId } from '../../core/api/input';
import { currentGrant } from '../../core/api/screens';
import { currentAccess } from '../../core/context/current-access';
import { currentScope } from '../../core/context/scope';
import { assertAnyRole } from '../../core/policy/authorize';
import type { ChangeEffect } from '../../types/screens';
import { memberNotFound } from '../members/manage';
import { membershipsInOrganization } from '../members/members';
import { groupTree } from '../organizations/group-screen';
import { parentsIn } from '../organizations/groups';
import { lineage } from '../organizations/lineage';
import { asInvitations, managedInvitations } from './list';
import { findRecords } from './records';
import { roleToSend } from './sender';

/** Without `role` the member is removed, and without `userGroup` from the whole organization. */
const changeInput = z.object({
  kind: accountKind,
  id: rowId,
  userGroup: documentId.optional(),
  role: roleInput.optional(),
  customRole: documentId.optional(),
});

/** What removing or demoting a member would leave them, and how many invitations it would end. */
export async function effectOfChange(input: unknown): Promise<ChangeEffect> {
  const { kind, id, userGroup, role: newRole, customRole } = parse(changeInput, input);
  const { organization } = await currentGrant();
  const whole = { group: null, organization: organization.id };
  assertAnyRole(await currentAccess(), whole, 'manager', 'organization');
  const groups = await groupTree();
  const documentIds = new Map(groups.map((group) => [group.id, group.documentId]));
  const ids = new Map(groups.map((group) => [group.documentId, group.id]));
  const before = await membershipsInOrganization(kind, id, organization.id);
  const changed = before.filter(({ group }) => !userGroup || documentIds.get(group) === userGroup);
  if (!changed.some(({ group }) => documentIds.has(group))) throw memberNotFound();
  const after = before.flatMap((membership) => {
    if (!changed.includes(membership)) return membership;
    return newRole ? { ...membership, role: newRole, customRole } : [];
  });

  const parents = await parentsIn(organization.id);
  function keeps(needed: Role, where: string): boolean {
    const line = lineage(ids.get(where) as number, (group) => parents.get(group));
    return after.some(
      ({ group, role }) => role === 'owner' || (line.includes(group) && atLeast(role, needed))
    );
  }
  const { platform } = await currentAccess({ caller: { kind, id }, accountsOpen: false });
  const sent = await findRecords({
    ...(await managedInvitations({ organization: organization.documentId })),
    sender: `${kind}:${changed[0].documentId}`,
  });
  const ending = platform ? [] : sent.filter((one) => !keeps(roleToSend(one), one.userGroup));

  return {
    isCaller: isAccount(currentScope().caller, kind, id),
    isStaff: platform,
    remaining: after.flatMap(({ group, ...membership }) => {
      const shown = documentIds.get(group);
      return shown ? { userGroup: shown, ...assignmentOf(membership) } : [];
    }),
    hasOtherGroups: after.some(({ group }) => !documentIds.has(group)),
    invitations: (await asInvitations(ending)).filter(({ status }) => status === 'pending').length,
  };
}
