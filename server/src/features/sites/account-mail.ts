import { loadHoldings } from '../../core/context/holdings';
import { namingOf } from '../../core/context/naming';
import { currentScope } from '../../core/context/scope';
import { platformSiteOf } from './platform-sites';

/**
 * The site to which a mail with an account's secret links. Whoever asks for the mail chooses the
 * organization, so it has to be one that the account is in.
 */
export async function siteForAccountMail(user: number): Promise<string | null> {
  const scope = currentScope();
  const { clues } = scope.request ? await namingOf(scope) : { clues: [] };
  if (clues.length === 0) return null;
  const { named, organizations } = await loadHoldings({ kind: 'user', id: user }, clues);
  const isMember = organizations.some(({ id }) => id === named?.id);
  return named && isMember && named.state !== 'inactive' ? platformSiteOf(named) : null;
}
