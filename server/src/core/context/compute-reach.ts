import { EVERYTHING, grantsOf, type Holding, type Reach } from './access';
import type { Scope } from './caller';
import { type Naming, namingByKey } from './selectors';
import { isPlatformAdmin } from '../../strapi/app/admin-roles';
import { newAddressOf } from '../../features/detach/departures';
import { rootGroupIds } from '../ownership/group-tree';
import { holdingsFor } from './early-load';
import { type Holdings, loadHoldings } from './holdings';
import { hasEmptyHeader, namingOf } from './naming';

async function platformReach({ named, libraries }: Holdings): Promise<Reach> {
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
    libraries,
  };
}

function tenantReach(
  { caller }: Scope,
  { holdings, organizations, named, fallback, above, libraries }: Holdings,
  narrowed: boolean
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
  if (open.length > 0 || (reach.named && reach.named.state !== 'inactive'))
    reach.libraries = libraries;
  for (const { group, organization } of above) {
    const grant = reach.grants.get(organization);
    if (grant) (grant.above ??= []).push(group as number);
  }

  if (open.length > 0) return reach;
  if (own.length > 0) return { ...reach, refusal: 'ORGANIZATION_INACTIVE' };
  if (caller.kind === 'visitor') return { ...reach, refusal: 'SIGN_IN_REQUIRED' };
  if (caller.kind === 'token' && organizations.length === 0)
    return { ...reach, refusal: 'TOKEN_NOT_BOUND' };
  return narrowed ? { ...reach, refusal: 'NOT_A_MEMBER' } : reach;
}

/** For a request that names an organization which has moved, or whose caller is in no other. */
async function withNewAddress(reach: Reach, { named, organizations }: Holdings): Promise<Reach> {
  if (!reach.refusal) return reach;
  const meant = named ?? reach.named;
  for (const organization of meant ? [meant] : organizations) {
    const movedTo = await newAddressOf(organization);
    if (movedTo) return { ...reach, movedTo };
  }
  return reach;
}

/** Why a request is refused for the way in which it names its organization. */
function misnaming(scope: Scope, { place }: Naming, holdings: Holdings): Reach['refusal'] {
  const { named, fallback, organizations, platformWide, isOnForeignHost } = holdings;
  if ((holdings.place || place?.firm) && holdings.place?.id !== named?.id) return 'NOT_A_MEMBER';
  if (named || organizations.length > 0) return undefined;
  // With an empty header, a platform-wide token would show every organization on one site.
  const isLost = platformWide
    ? hasEmptyHeader(scope)
    : fallback && (isOnForeignHost || hasEmptyHeader(scope));
  return isLost ? 'NOT_FOUND' : undefined;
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
    const reach = await platformReach(await loadHoldings(caller, clues));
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
  const refusal = misnaming(scope, naming, holdings);
  if (refusal) return { ...CLOSED, refusal };
  const narrowed = firm || holdings.named !== undefined;
  if (!staff && !holdings.platformWide)
    return withNewAddress(tenantReach(scope, holdings, narrowed), holdings);
  // Staff still look after the old rows. A token's client would read them as if they were current.
  const movedTo = !staff && holdings.named && (await newAddressOf(holdings.named));
  if (movedTo) return { ...CLOSED, named: holdings.named, movedTo };
  return narrowed ? platformReach(holdings) : EVERYTHING;
}
