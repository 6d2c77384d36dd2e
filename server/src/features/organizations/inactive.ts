import { type Grant, grantsOf } from '../../core/context/access';
import { loadHoldings } from '../../core/context/holdings';
import { namingOf } from '../../core/context/naming';
import { currentScope } from '../../core/context/scope';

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
