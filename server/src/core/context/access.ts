import type { OrganizationRef } from '../../common/organization';
import type { Owner } from '../../common/owner';
import { atLeast, higher, type Role } from '../../common/roles';
import type { Level } from '../../common/schemas';

/** What a caller holds in one organization. */
export interface Grant {
  organization: OrganizationRef;
  /** The highest role held anywhere in it. An owner reaches all of it. */
  role: Role;
  /** The highest role in each group reached. Not complete for an owner, who needs no list. */
  groups: Map<number, Role>;
  /** The groups that the caller belongs to directly: where new entries go. */
  homes: Set<number>;
}

export interface Access {
  /** Platform staff, a platform-wide token or trusted code. */
  platform: boolean;
  /** A platform caller who named no organization. */
  everything: boolean;
  /** By organization id. */
  grants: Map<number, Grant>;
  /** The organization that the request names, member or not. */
  named?: OrganizationRef;

  /** The new address of the organization that the request is for, if it has moved. */
  movedTo?: string;
  /** Why the caller is turned away from private types, as opposed to merely finding them empty. */
  refusal?:
    'SIGN_IN_REQUIRED' | 'TOKEN_NOT_BOUND' | 'NOT_A_MEMBER' | 'ORGANIZATION_INACTIVE' | 'NOT_FOUND';
}

export const EVERYTHING: Access = { platform: true, everything: true, grants: new Map() };

export interface GroupRole {
  group: number | null;
  organization: number;
  role: Role;
  home: boolean;
}

/** Holdings outside the given organizations are left out. */
export function grantsOf(
  organizations: OrganizationRef[],
  groups: GroupRole[]
): Map<number, Grant> {
  const known = new Map(organizations.map((organization) => [organization.id, organization]));
  const grants = new Map<number, Grant>();
  for (const { group, organization: id, role, home } of groups) {
    const organization = known.get(id);
    if (!organization) continue;
    const grant = grants.get(id) ?? { organization, role, groups: new Map(), homes: new Set() };
    grants.set(id, grant);
    grant.role = higher(grant.role, role);
    if (group === null) continue;
    grant.groups.set(group, higher(grant.groups.get(group), role));
    if (home) grant.homes.add(group);
  }
  return grants;
}

export const grantOver = (access: Access, owner: Pick<Owner, 'organization'>): Grant | undefined =>
  owner.organization === null ? undefined : access.grants.get(owner.organization);

/** Most callers have one organization, so it is known without reading an entry. */
export const onlyOrganization = ({ grants }: Access): OrganizationRef | undefined =>
  grants.size === 1 ? [...grants.values()][0].organization : undefined;

/** The caller's role over what `owner` owns, or undefined where they do not reach it. */
export function roleOver(access: Access, owner: Owner, level: Level = 'group'): Role | undefined {
  if (access.everything) return 'owner';
  const grant = grantOver(access, owner);
  if (!grant) return undefined;
  if (level === 'organization' || grant.role === 'owner') return grant.role;
  return owner.group === null ? undefined : grant.groups.get(owner.group);
}

export const isFrozen = (access: Access, grant: Grant | undefined): boolean =>
  !access.platform && grant?.organization.state === 'maintenance';

/** The same rule as `roleOver`, as sets that SQL can test. */
interface Coverage {
  /** Organizations covered entirely. */
  whole: number[];
  /** Organizations covered in part, and the groups that make up those parts. */
  partial: number[];
  groups: number[];
}

export function coverage(access: Access, level: Level, needed: Role): Coverage {
  const covered: Coverage = { whole: [], partial: [], groups: [] };
  for (const [id, grant] of access.grants) {
    if (!atLeast(grant.role, needed) || (needed !== 'viewer' && isFrozen(access, grant))) continue;
    if (level === 'organization' || grant.role === 'owner') {
      covered.whole.push(id);
      continue;
    }
    covered.partial.push(id);
    for (const [group, role] of grant.groups) if (atLeast(role, needed)) covered.groups.push(group);
  }
  return covered;
}
