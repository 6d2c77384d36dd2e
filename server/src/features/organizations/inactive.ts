import { type Grant, grantsOf } from '../../core/context/access';
import { loadMemberships } from '../../core/context/memberships';
import { selectorOf } from '../../core/context/request-selector';
import { currentScope } from '../../core/context/scope';

// Members have no access to an inactive organization, but some actions, such as leaving it, must
// still work.

/**
 * The caller's grants in inactive organizations. If the request selects one, only that one counts.
 */
export async function inactiveGrants(): Promise<Grant[]> {
  const scope = currentScope();
  const { identifiers, isRequired } = await selectorOf(scope);
  const { organizations, groups, named } = await loadMemberships(scope.caller, identifiers);
  const inactive = organizations.filter(
    ({ id, state }) => state === 'inactive' && (named ? named.id === id : !isRequired)
  );
  return [...grantsOf(inactive, groups).values()];
}
