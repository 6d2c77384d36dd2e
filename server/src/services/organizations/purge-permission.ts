import { loadHoldings } from '../../isolation/caller/holdings';
import { namingOf } from '../../isolation/caller/naming';
import { assertAdmitted, assertMayChange } from '../../isolation/caller/permit';
import { currentReach } from '../../isolation/caller/reach';
import { currentScope } from '../../isolation/caller/scope';
import { organizationById, requireOrganization } from '../../isolation/directory/groups';
import { isBeingPurged } from '../../isolation/directory/purge-marks';
import { NO_OWNER } from '../../rules/reach';
import type { Organization } from '../../types';

/** A purge closes the organization to its owners too, who must still be able to finish it. */
async function unfinishedOfCaller(documentId: string): Promise<Organization | undefined> {
  const scope = currentScope();
  const { clues, firm } = await namingOf(scope);
  const { organizations, holdings, named } = await loadHoldings(scope.caller, clues);
  const own = organizations.find((other) => other.documentId === documentId);
  const owns =
    own &&
    (named ? named.id === own.id : !firm) &&
    holdings.some(({ organization, role }) => organization === own.id && role === 'owner');
  return owns && (await isBeingPurged(documentId)) ? organizationById(own.id) : undefined;
}

/** The organization, if the caller is the platform's staff or its owner. */
export async function requirePurgeable(documentId: string): Promise<Organization> {
  const reach = await currentReach();
  if (reach.platform) return requireOrganization(documentId);
  const unfinished = await unfinishedOfCaller(documentId);
  if (unfinished) return unfinished;

  assertAdmitted(reach);
  const organization = await requireOrganization(documentId);
  assertMayChange(reach, { ...NO_OWNER, organization: organization.id }, 'owner', 'organization');
  return organization;
}
