import { type Grant, grantsOf } from '../../core/context/access';
import { loadMemberships } from '../../core/context/memberships';
import { selectorOf } from '../../core/context/request-selector';
import { currentScope } from '../../core/context/scope';

// An inactive organization is outside its members' reach, yet they can still part with it.

/** What the caller holds in inactive organizations, or in the one that the request names. */
export async function inactiveGrants(): Promise<Grant[]> {
  const scope = currentScope();
  const { identifiers, isRequired } = await selectorOf(scope);
  const { organizations, groups, named } = await loadMemberships(scope.caller, identifiers);
  const inactive = organizations.filter(
    ({ id, state }) => state === 'inactive' && (named ? named.id === id : !isRequired)
  );
  return [...grantsOf(inactive, groups).values()];
}
