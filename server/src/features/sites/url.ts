import { DOMAIN } from '../../common/uids';
import { setting } from '../../config';
import type { SiteAddress } from '../../types';
import { recordsOf } from '../organizations/records';
import { hostRules } from './host-rules';
import { urlOfSlug } from './platform-sites';

type Addressed = Pick<SiteAddress, 'documentId' | 'slug'>;

interface PrimaryDomain {
  hostname: string;
  /** The site's whole URL, where `init` was given one. */
  url: string | null;
}

/** Unscoped, because anyone may know it. */
export const primaryDomainOf = async (organization: string): Promise<PrimaryDomain | undefined> =>
  (await recordsOf(DOMAIN)((query) =>
    query.findOne({ where: { organization, isPrimary: true, verifiedAt: { $notNull: true } } })
  )) ?? undefined;

function builtInUrl({ documentId, slug, primaryDomain }: SiteAddress): string | null {
  const [fixed] =
    [...hostRules().fixed].find(([, key]) => key === slug || key === documentId) ?? [];
  const own = primaryDomain ?? fixed;
  return own ? `https://${own}` : urlOfSlug(slug);
}

export function urlOfSite({ documentId, slug }: Addressed, primary?: PrimaryDomain): string | null {
  const address = { documentId, slug, primaryDomain: primary?.hostname ?? null };
  const configured = setting('siteUrl');
  const chosen = typeof configured === 'function' ? configured(address) : undefined;
  const url = chosen === undefined ? (primary?.url ?? builtInUrl(address)) : chosen;
  return url?.replace(/\/$/, '') ?? null;
}

/** Where an organization's site is, without a trailing slash. Null if nothing gives it one. */
export const siteUrlOf = async (organization: Addressed): Promise<string | null> =>
  urlOfSite(organization, await primaryDomainOf(organization.documentId));
