import { isDocumentId } from '../../common/ids';
import { GROUP, INVITATION, MEMBER_ROLE, ORGANIZATION } from '../../common/uids';
import { getService } from '../../core/api/get-service';
import { parse } from '../../core/api/input';
import { currentAccess, forgetAccess } from '../../core/context/current-access';
import { TENANT_HEADER } from '../../core/context/scope';
import { groupIdsIn } from '../../core/ownership/group-tree';
import { assertIsTenant, assertMayChange } from '../../core/policy/authorize';
import { lockGroupsAndMembers } from '../../strapi/database/locks/organizations';
import { countOf, from, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import type { CustomRole, Organization, RoleService } from '../../types';
import { requireOrganization } from '../organizations/groups';
import { createInput, listInput, updateInput } from './inputs';
import { asRole, findRoles, roleRecords } from './records';
import { assertNameIsFree, validPermissions } from './validate';

const MAX_ROLES = 100;

async function organizationMeant(given: string | undefined): Promise<Organization> {
  assertIsTenant(await currentAccess());
  const wanted = given ?? (await getService('scope').current()).organization?.documentId;
  if (wanted !== undefined) return requireOrganization(wanted);
  throw refusal(
    'ORGANIZATION_REQUIRED',
    `Say whose roles are meant: give "organization", or the ${TENANT_HEADER} header.`
  );
}

/** Locks an organization that the caller owns, and returns its roles. */
async function lockRoles({ id, documentId }: Organization): Promise<CustomRole[]> {
  const assertOwns = async (): Promise<void> =>
    assertMayChange(await currentAccess(), { group: null, organization: id }, 'owner');
  await assertOwns();
  await lockGroupsAndMembers([id]);
  // The caller's role may have been removed during the wait for the lock.
  forgetAccess();
  await assertOwns();
  return findRoles({ organization: documentId });
}

/** Another organization's role is refused as if it were missing. */
async function lockRole(
  id: unknown
): Promise<{ role: CustomRole; others: CustomRole[]; organization: Organization }> {
  assertIsTenant(await currentAccess());
  const [found] = isDocumentId(id) ? await findRoles({ documentId: id }) : [];
  const where = { documentId: found?.organization };
  const organization = found && (await host().db.query(ORGANIZATION).findOne({ where }));
  const all = organization ? await lockRoles(organization) : [];
  const role = all.find(({ documentId }) => documentId === id);
  if (role && organization)
    return { role, organization, others: all.filter((one) => one !== role) };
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
    const { documentId } = await organizationMeant(parse(listInput, filter).organization);
    return findRoles({ organization: documentId });
  },

  create: (input) =>
    atomically(async () => {
      const values = parse(createInput, input);
      const organization = await organizationMeant(values.organization);
      const others = await lockRoles(organization);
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
