import type { OrganizationRef } from '../../common/organization';
import { extensionPoint } from '../../strapi/host/extension-point';
import { rootGroupIds } from '../ownership/group-tree';
import { type Access, EVERYTHING, grantsOf, type GroupRole } from './access';
import type { Scope } from './caller';
import { membershipsFor } from './early-load';
import { loadMemberships, type Memberships } from './memberships';
import { accessParts } from './memberships-sql';
import { hasEmptyHeader, selectorOf } from './request-selector';
import { selectorByKey } from './selector';

async function platformAccess({ named }: Memberships): Promise<Access> {
  if (!named)
    return { platform: true, everything: false, grants: new Map(), refusal: 'NOT_A_MEMBER' };
  const groups = [null, ...(await rootGroupIds(named.id))].map((group): GroupRole => ({
    group,
    organization: named.id,
    role: 'owner',
    home: true,
  }));
  return {
    platform: true,
    everything: false,
    grants: grantsOf([named], groups),
    named,
  };
}

function tenantAccess(
  { caller }: Scope,
  { groups, organizations, named }: Memberships,
  { narrowed, fallback }: { narrowed: boolean; fallback?: OrganizationRef }
): Access {
  const own = organizations.filter(({ id }) => !narrowed || id === named?.id);
  // `runAs({ userGroup })` is the platform's own work, so it ignores the organization's state.
  const open =
    caller.kind === 'userGroup'
      ? own.map((organization) => ({ ...organization, state: 'active' as const }))
      : own.filter(({ state }) => state !== 'inactive');
  const visited = named ?? (organizations.length === 0 ? fallback : undefined);
  const access: Access = {
    platform: false,
    everything: false,
    grants: grantsOf(open, groups),
    // The admin panel shows private fields, so an editor gets no visitor's view of public types.
    named: caller.kind === 'adminUser' ? undefined : visited,
  };
  if (open.length > 0) return access;
  if (own.length > 0) return { ...access, refusal: 'ORGANIZATION_INACTIVE' };
  if (caller.kind === 'visitor') return { ...access, refusal: 'SIGN_IN_REQUIRED' };
  if (caller.kind === 'token' && organizations.length === 0)
    return { ...access, refusal: 'TOKEN_NOT_BOUND' };
  return narrowed ? { ...access, refusal: 'NOT_A_MEMBER' } : access;
}

/** Lets a feature supply the URL of the app that an inactive organization has moved to. */
export const newUrls =
  extensionPoint<(organization: OrganizationRef) => Promise<string | undefined>>();

export const newUrlOf = async (organization: OrganizationRef): Promise<string | undefined> =>
  newUrls.all()[0]?.(organization);

function withParts(access: Access, { parts }: Memberships): Access {
  accessParts.all().forEach(({ apply }, index) => apply(access, parts[index]));
  return access;
}

/**
 * Adds `movedTo` to a refused access if the selected organization has moved to another app. If none
 * is selected, it checks the caller's own organizations.
 */
async function withNewUrl(access: Access, { named, organizations }: Memberships): Promise<Access> {
  if (!access.refusal) return access;
  const meant = named ?? access.named;
  for (const organization of meant ? [meant] : organizations) {
    const movedTo = await newUrlOf(organization);
    if (movedTo) return { ...access, movedTo };
  }
  return access;
}

const CLOSED: Access = {
  platform: false,
  everything: false,
  grants: new Map(),
  refusal: 'ORGANIZATION_INACTIVE',
};

/** Lets a feature decide a scope's access. Return undefined to leave it to the memberships. */
export const accessSources = extensionPoint<(scope: Scope) => Promise<Access> | undefined>();

/**
 * Computes a scope's access. Apart from what `resolveOrganization` does, it sends only the plugin's
 * own SQL, which is never scoped.
 */
export async function computeAccess(scope: Scope): Promise<Access> {
  for (const source of accessSources.all()) {
    const access = source(scope);
    if (access) return access;
  }
  const { caller } = scope;
  if (caller.kind === 'organization') {
    const { identifiers } = selectorByKey(caller.documentId);
    const memberships = await loadMemberships(caller, identifiers);
    const access = withParts(await platformAccess(memberships), memberships);
    // This caller has the access of the organization's owner, and none of the platform's powers.
    for (const grant of access.grants.values())
      grant.organization = { ...grant.organization, state: 'active' };
    return { ...access, platform: false };
  }
  const selector = await selectorOf(scope);
  const { isRequired } = selector;
  const memberships = await membershipsFor(scope, selector);
  const { refusal, fallback } = selector.further?.decide(memberships) ?? {};
  if (refusal) return { ...CLOSED, refusal };
  // With an empty header, a platform-wide token would show every organization on one site.
  if (
    memberships.platformWide &&
    !memberships.named &&
    !memberships.isMember &&
    hasEmptyHeader(scope)
  )
    return { ...CLOSED, refusal: 'NOT_FOUND' };
  const narrowed = isRequired || memberships.named !== undefined;
  if (!memberships.platformWide)
    return withNewUrl(
      withParts(tenantAccess(scope, memberships, { narrowed, fallback }), memberships),
      memberships
    );
  // Staff still manage the rows that a moved organization left behind. A token is refused, because
  // its client would take those rows for current data.
  const movedTo =
    caller.kind === 'token' && memberships.named && (await newUrlOf(memberships.named));
  if (movedTo) return { ...CLOSED, named: memberships.named, movedTo };
  return narrowed ? withParts(await platformAccess(memberships), memberships) : EVERYTHING;
}
