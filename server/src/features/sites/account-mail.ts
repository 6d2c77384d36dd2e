import { loadMemberships } from '../../core/context/memberships';
import { selectorOf } from '../../core/context/request-selector';
import { currentScope } from '../../core/context/scope';
import { platformSiteOf } from './platform-sites';

/**
 * The site to which a mail with an account's secret links. Whoever asks for the mail chooses the
 * organization, so it has to be one that the account is in.
 */
export async function siteForAccountMail(user: number): Promise<string | null> {
  const scope = currentScope();
  const { identifiers } = scope.request ? await selectorOf(scope) : { identifiers: [] };
  if (identifiers.length === 0) return null;
  const { named, organizations } = await loadMemberships({ kind: 'user', id: user }, identifiers);
  const isMember = organizations.some(({ id }) => id === named?.id);
  return named && isMember && named.state !== 'inactive' ? platformSiteOf(named) : null;
}
