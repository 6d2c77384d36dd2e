import { loadHoldings } from '../../core/context/holdings';
import { namingOf } from '../../core/context/naming';
import { currentScope } from '../../core/context/scope';
import { isBeingPurged } from '../purge/marks';
import { type Grant, grantsOf } from '../../core/context/access';

// An inactive organization is outside its members' reach, yet they can still part with it.

/** What the caller holds in inactive organizations, or in the one that the request names. */
export async function inactiveGrants(): Promise<Grant[]> {
  const scope = currentScope();
  const { clues, firm } = await namingOf(scope);
  const { organizations, holdings, named } = await loadHoldings(scope.caller, clues);
  const inactive = organizations.filter(
    ({ id, state }) => state === 'inactive' && (named ? named.id === id : !firm)
  );
  return [...grantsOf(inactive, holdings).values()];
}

/** A purge closes the organization to its owners too, who must still be able to finish it. */
export async function unfinishedPurges(): Promise<Grant[]> {
  const unfinished: Grant[] = [];
  for (const grant of await inactiveGrants()) {
    if (grant.role === 'owner' && (await isBeingPurged(grant.organization.documentId)))
      unfinished.push(grant);
  }
  return unfinished;
}
