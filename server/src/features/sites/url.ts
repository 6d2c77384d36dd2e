import { setting } from '../../config';
import { hostRules } from './host-rules';
import { urlOfSlug } from './platform-sites';
import type { SiteAddress } from '../../types';
import { type DomainRecord, primaryDomainOf } from '../domains/records';

type Addressed = Pick<SiteAddress, 'documentId' | 'slug'>;

function builtInUrl({ documentId, slug, primaryDomain }: SiteAddress): string | null {
  const [fixed] =
    [...hostRules().fixed].find(([, key]) => key === slug || key === documentId) ?? [];
  const own = primaryDomain ?? fixed;
  return own ? `https://${own}` : urlOfSlug(slug);
}

export function urlOfSite({ documentId, slug }: Addressed, primary?: DomainRecord): string | null {
  const address = { documentId, slug, primaryDomain: primary?.hostname ?? null };
  const configured = setting('siteUrl');
  const chosen = typeof configured === 'function' ? configured(address) : undefined;
  const url = chosen === undefined ? (primary?.url ?? builtInUrl(address)) : chosen;
  return url?.replace(/\/$/, '') ?? null;
}

/** Where an organization's site is, without a trailing slash. Null if nothing gives it one. */
export const siteUrlOf = async (organization: Addressed): Promise<string | null> =>
  urlOfSite(organization, await primaryDomainOf(organization.documentId));
