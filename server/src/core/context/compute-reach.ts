import type { OrganizationRef } from '../../common/organization';
import { isPlatformAdmin } from '../../strapi/app/admin-roles';
import { extensionPoint } from '../../strapi/host/extension-point';
import { rootGroupIds } from '../ownership/group-tree';
import { EVERYTHING, grantsOf, type Holding, type Reach } from './access';
import type { Scope } from './caller';
import { holdingsFor } from './early-load';
import { type Holdings, loadHoldings } from './holdings';
import { accessParts } from './holdings-sql';
import { hasEmptyHeader, namingOf } from './naming';
import { namingByKey } from './selectors';

async function platformReach({ named }: Holdings): Promise<Reach> {
  if (!named)
    return { platform: true, everything: false, grants: new Map(), refusal: 'NOT_A_MEMBER' };
  const holdings = [null, ...(await rootGroupIds(named.id))].map((group): Holding => ({
    group,
    organization: named.id,
    role: 'owner',
    home: true,
  }));
  return {
    platform: true,
    everything: false,
    grants: grantsOf([named], holdings),
    named,
  };
}

function tenantReach(
  { caller }: Scope,
  { holdings, organizations, named }: Holdings,
  { narrowed, fallback }: { narrowed: boolean; fallback?: OrganizationRef }
): Reach {
  const own = organizations.filter(({ id }) => !narrowed || id === named?.id);
  // Code that runs as a group is the platform's own work, which a closed organization still needs.
  const open =
    caller.kind === 'userGroup'
      ? own.map((organization) => ({ ...organization, state: 'active' as const }))
      : own.filter(({ state }) => state !== 'inactive');
  const visited = named ?? (organizations.length === 0 ? fallback : undefined);
  const reach: Reach = {
    platform: false,
    everything: false,
    grants: grantsOf(open, holdings),
    // The admin panel shows private fields, so an editor gets no visitor's view of public types.
    named: caller.kind === 'adminUser' ? undefined : visited,
  };
  if (open.length > 0) return reach;
  if (own.length > 0) return { ...reach, refusal: 'ORGANIZATION_INACTIVE' };
  if (caller.kind === 'visitor') return { ...reach, refusal: 'SIGN_IN_REQUIRED' };
  if (caller.kind === 'token' && organizations.length === 0)
    return { ...reach, refusal: 'TOKEN_NOT_BOUND' };
  return narrowed ? { ...reach, refusal: 'NOT_A_MEMBER' } : reach;
}

/** Lets a feature tell the URL of the app that an inactive organization has moved to. */
export const newUrls =
  extensionPoint<(organization: OrganizationRef) => Promise<string | undefined>>();

export const newUrlOf = async (organization: OrganizationRef): Promise<string | undefined> =>
  newUrls.all()[0]?.(organization);

function withParts(reach: Reach, { parts }: Holdings): Reach {
  accessParts.all().forEach(({ apply }, index) => apply(reach, parts[index]));
  return reach;
}

/** For a request that names an organization which has moved, or whose caller is in no other. */
async function withNewAddress(reach: Reach, { named, organizations }: Holdings): Promise<Reach> {
  if (!reach.refusal) return reach;
  const meant = named ?? reach.named;
  for (const organization of meant ? [meant] : organizations) {
    const movedTo = await newUrlOf(organization);
    if (movedTo) return { ...reach, movedTo };
  }
  return reach;
}

const CLOSED: Reach = {
  platform: false,
  everything: false,
  grants: new Map(),
  refusal: 'ORGANIZATION_INACTIVE',
};

/** Sends only the plugin's own SQL, once the app has named the organization. */
export async function computeReach(scope: Scope): Promise<Reach> {
  const { caller } = scope;
  if (caller.kind === 'organization') {
    const { clues } = namingByKey(caller.documentId);
    const holdings = await loadHoldings(caller, clues);
    const reach = withParts(await platformReach(holdings), holdings);
    // It reaches what the organization's owner does, and has none of the platform's other powers.
    for (const grant of reach.grants.values())
      grant.organization = { ...grant.organization, state: 'active' };
    return { ...reach, platform: false };
  }
  const naming = await namingOf(scope);
  const { clues, firm } = naming;
  const staff = caller.kind === 'adminUser' && (await isPlatformAdmin(caller.id));
  if (staff && !firm && clues.length === 0) return EVERYTHING;
  const holdings = await holdingsFor(scope, naming);
  const { refusal, fallback } = naming.further?.decide(holdings) ?? {};
  if (refusal) return { ...CLOSED, refusal };
  // With an empty header, a platform-wide token would show every organization on one site.
  if (holdings.platformWide && !holdings.named && !holdings.isMember && hasEmptyHeader(scope))
    return { ...CLOSED, refusal: 'NOT_FOUND' };
  const narrowed = firm || holdings.named !== undefined;
  if (!staff && !holdings.platformWide)
    return withNewAddress(
      withParts(tenantReach(scope, holdings, { narrowed, fallback }), holdings),
      holdings
    );
  // Staff still look after the old rows. A token's client would read them as if they were current.
  const movedTo = !staff && holdings.named && (await newUrlOf(holdings.named));
  if (movedTo) return { ...CLOSED, named: holdings.named, movedTo };
  return narrowed ? withParts(await platformReach(holdings), holdings) : EVERYTHING;
}
