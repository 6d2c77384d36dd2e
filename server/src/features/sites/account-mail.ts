import { loadMemberships } from '../../core/context/memberships';
import { selectorOf } from '../../core/context/request-selector';
import { currentScope } from '../../core/context/scope';
import { platformSiteOf } from './platform-sites';

/**
 * The site URL for a mail that carries an account's secret, such as a password reset. Whoever
 * requests the mail selects the organization, so the account must be a member of it.
 */
export async function siteForAccountMail(user: number): Promise<string | null> {
  const scope = currentScope();
  const { identifiers } = scope.request ? await selectorOf(scope) : { identifiers: [] };
  if (identifiers.length === 0) return null;
  const { named, organizations } = await loadMemberships({ kind: 'user', id: user }, identifiers);
  const isMember = organizations.some(({ id }) => id === named?.id);
  return named && isMember && named.state !== 'inactive' ? platformSiteOf(named) : null;
}
