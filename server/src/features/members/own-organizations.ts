import { type Grant, grantsOf } from '../../core/context/access';
import { currentAccess } from '../../core/context/current-access';
import { loadMemberships } from '../../core/context/memberships';
import { currentScope } from '../../core/context/scope';
import { assertIsTenant } from '../../core/policy/authorize';
import type { OwnOrganization } from '../../types';
import { groupsById, groupsIn, parentsIn } from '../organizations/groups';
import { logosOf } from '../organizations/logos';

async function groupsOf({
  organization,
  role,
  groups,
  homes,
}: Grant): Promise<OwnOrganization['userGroups']> {
  if (organization.state === 'inactive') return [];
  const accessible = await (role === 'owner'
    ? groupsIn(organization.id)
    : groupsById([...groups.keys()]));
  const parents = await parentsIn(organization.id);
  const documentIds = new Map(accessible.map(({ id, documentId }) => [id, documentId]));
  return accessible.map(({ id, documentId, name }) => ({
    id,
    documentId,
    name,
    role: role === 'owner' ? role : (groups.get(id) ?? role),
    direct: homes.has(id),
    parent: documentIds.get(parents.get(id) ?? NaN) ?? null,
  }));
}

const homesOf = async ({ homes }: Grant): Promise<string[]> =>
  (await groupsById([...homes])).map(({ documentId }) => documentId);

/** Inactive organizations are listed too, so that a front end can explain why they do not open. */
export async function ownOrganizations(): Promise<OwnOrganization[]> {
  const { caller } = currentScope();
  const { organizations, groups } = await loadMemberships(caller);
  if (organizations.length === 0 && (caller.kind === 'visitor' || caller.kind === 'token'))
    assertIsTenant(await currentAccess());
  const grants = [...grantsOf(organizations, groups).values()].sort(
    (a, b) => a.organization.id - b.organization.id
  );
  const logos = await logosOf(grants.map(({ organization }) => organization.id));

  const result: OwnOrganization[] = [];
  for (const grant of grants) {
    const logo = logos.get(grant.organization.id) ?? null;
    result.push({
      ...grant.organization,
      role: grant.role,
      logo,
      userGroups: await groupsOf(grant),
      ...(grant.organization.state === 'inactive' && { listedIn: await homesOf(grant) }),
    });
  }
  return result;
}
