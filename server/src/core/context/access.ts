import { groupBy } from '../../common/collections';
import type { OrganizationRef } from '../../common/organization';
import type { Owner } from '../../common/owner';
import { atLeast, type EntryAction, higher, type Role } from '../../common/roles';
import type { Level } from '../../common/schemas';

/** Narrows what a membership's role allows with entries. */
export interface Limit {
  /** Memberships with the same key have the same limit. */
  key: string;
  /** What the limit was made from. It differs whenever the answers of `localesFor` do. */
  definition: unknown;
  /** The locales in which the action is allowed. For a type without locales, 'all' or none. */
  localesFor(uid: string, action: EntryAction): 'all' | string[];
}

/** A caller's roles in one organization. */
export interface Grant {
  organization: OrganizationRef;
  /** The caller's highest role in any of its groups. An owner can access all of its groups. */
  role: Role;
  /**
   * The caller's highest role in each group that they can access, by group id. The map is
   * incomplete for an owner, who can access every group anyway.
   */
  groups: Map<number, Role>;
  /** The groups that the caller is a direct member of. New entries go to one of these. */
  homes: Set<number>;
  /**
   * Set only if one of these memberships has a limit. It divides this grant into one for each
   * limit, and one for the memberships without. Entries are then decided by these.
   */
  shares?: Share[];
}

export type Share = Grant & { limit?: Limit };

/** A caller's roles, as loaded from their memberships once for each scope. */
export interface Access {
  /** Platform staff, a platform-wide token or trusted code. */
  platform: boolean;
  /** True for a platform caller who selected no organization, and so sees all of them. */
  everything: boolean;
  /** By organization id. */
  grants: Map<number, Grant>;
  /** The organization that the request names, member or not. */
  named?: OrganizationRef;

  /** The new URL of the organization that the request is for, if it has moved. */
  movedTo?: string;
  /** Set if private types answer this caller with an error instead of an empty result. */
  refusal?:
    'SIGN_IN_REQUIRED' | 'TOKEN_NOT_BOUND' | 'NOT_A_MEMBER' | 'ORGANIZATION_INACTIVE' | 'NOT_FOUND';
}

export const EVERYTHING: Access = { platform: true, everything: true, grants: new Map() };

export interface GroupRole {
  group: number | null;
  organization: number;
  role: Role;
  home: boolean;
  limit?: Limit;
}

function addUp(organizations: OrganizationRef[], groups: GroupRole[]): Map<number, Grant> {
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

/** Builds one grant for each organization. Roles in any other organization are left out. */
export function grantsOf(
  organizations: OrganizationRef[],
  groups: GroupRole[]
): Map<number, Grant> {
  const grants = addUp(organizations, groups);
  if (!groups.some(({ limit }) => limit)) return grants;
  for (const [id, own] of groupBy(groups, ({ organization }) => organization)) {
    const grant = grants.get(id);
    if (!grant || !own.some(({ limit }) => limit)) continue;
    grant.shares = [...groupBy(own, ({ limit }) => limit?.key).values()].map((same) => ({
      ...(addUp([grant.organization], same).get(id) as Grant),
      limit: same[0].limit,
    }));
  }
  return grants;
}

export const grantOver = (access: Access, owner: Pick<Owner, 'organization'>): Grant | undefined =>
  owner.organization === null ? undefined : access.grants.get(owner.organization);

/** The caller's organization, if they have just one. Most do, which saves reading an entry. */
export const onlyOrganization = ({ grants }: Access): OrganizationRef | undefined =>
  grants.size === 1 ? [...grants.values()][0].organization : undefined;

/** The caller's role for entries with this owning group, or undefined if they have none. */
export function roleOver(access: Access, owner: Owner, level: Level = 'group'): Role | undefined {
  if (access.everything) return 'owner';
  const grant = grantOver(access, owner);
  if (!grant) return undefined;
  if (level === 'organization' || grant.role === 'owner') return grant.role;
  return owner.group === null ? undefined : grant.groups.get(owner.group);
}

/** Whether maintenance makes this organization read-only for the caller. */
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
