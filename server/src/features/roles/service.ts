import partition from 'lodash/partition.js';

import { isDocumentId } from '../../common/ids';
import { GROUP, INVITATION, MEMBER_ROLE } from '../../common/uids';
import { parse } from '../../core/api/input';
import { forgetAccess } from '../../core/context/current-access';
import { groupIdsIn } from '../../core/ownership/group-tree';
import { lockGroupsAndMembers } from '../../strapi/database/locks/organizations';
import { countOf, from, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import type { CustomRole, Organization, RoleService } from '../../types';
import { meantOrganization, ownOrganization, ownOrganizationOf } from '../organizations/owned';
import { createInput, listInput, updateInput } from './inputs';
import { asRole, findRoles, roleRecords } from './records';
import { assertNameIsFree, validPermissions } from './validate';

const MAX_ROLES = 100;

/** Locks the organization that `authorize` gives, and returns it with its roles. */
async function lockRoles(
  authorize: () => Promise<Organization>
): Promise<{ organization: Organization; all: CustomRole[] }> {
  await lockGroupsAndMembers([(await authorize()).id]);
  // The record or the caller's role may have been removed during the wait for the lock.
  forgetAccess();
  const organization = await authorize();
  return { organization, all: await findRoles({ organization: organization.documentId }) };
}

async function lockRole(
  id: unknown
): Promise<{ role: CustomRole; others: CustomRole[]; organization: Organization }> {
  const { organization, all } = await lockRoles(async () => {
    const [found] = isDocumentId(id) ? await findRoles({ documentId: id }) : [];
    return ownOrganizationOf(found, 'role', 'write');
  });
  const [[role], others] = partition(all, ({ documentId }) => documentId === id);
  if (role) return { role, others, organization };
  throw refusal('NOT_FOUND', 'You have no role with this documentId. Check the documentId.');
}

/** An expired invitation counts too, because it can be sent again. */
async function assertUnused(role: CustomRole, { id, documentId }: Organization): Promise<void> {
  const groups = from(tableOf(GROUP)).select('document_id').whereIn('id', groupIdsIn(id));
  const withRole = (uid: string): ReturnType<typeof from> =>
    from(tableOf(uid)).where({ custom_role: role.documentId });
  const members = await countOf(withRole(MEMBER_ROLE).whereIn('user_group', groups));
  const invitations = await countOf(withRole(INVITATION).where({ organization: documentId }));
  if (members + invitations === 0) return;
  throw refusal(
    'ROLE_IN_USE',
    `"${role.name}" is still in use (members: ${members}, invitations: ${invitations}). Give those members another role and revoke those invitations first.`,
    { members, invitations }
  );
}

const whereIs = ({ documentId, organization }: CustomRole): object => ({
  documentId,
  organization,
});

export const role: RoleService = {
  async list(filter = {}) {
    const { documentId } = await meantOrganization(parse(listInput, filter).organization, 'roles');
    return findRoles({ organization: documentId });
  },

  create: (input) =>
    atomically(async () => {
      const values = parse(createInput, input);
      const { organization, all: others } = await lockRoles(() =>
        ownOrganization(values.organization, 'role', 'write')
      );
      if (others.length >= MAX_ROLES)
        throw refusal(
          'LIMIT_REACHED',
          `An organization can have ${MAX_ROLES} roles of its own. Delete one first.`,
          { limit: 'roles', max: MAX_ROLES }
        );
      assertNameIsFree(values.name, others);
      const permissions = await validPermissions(values.permissions, values.role);
      const data = { ...values, permissions, organization: organization.documentId };
      return asRole(await roleRecords((records) => records.create({ data })));
    }),

  update: ({ customRole, ...input }) =>
    atomically(async () => {
      const { role: stored, others } = await lockRole(customRole);
      const { name = stored.name, permissions } = parse(updateInput, input);
      assertNameIsFree(name, others);
      const data = {
        name,
        ...(permissions && { permissions: await validPermissions(permissions, stored.role) }),
      };
      const changed = await roleRecords((records) =>
        records.update({ where: whereIs(stored), data })
      );
      forgetAccess();
      return asRole(changed);
    }),

  remove: ({ customRole }) =>
    atomically(async () => {
      const { role: stored, organization } = await lockRole(customRole);
      await assertUnused(stored, organization);
      await roleRecords((records) => records.delete({ where: whereIs(stored) }));
      return stored;
    }),
};
