import { setting } from '../../config';
import { hostRules } from '../../isolation/caller/host-rules';
import { urlOfSlug } from '../../isolation/caller/platform-sites';
import type { SiteAddress } from '../../types';
import { primaryDomainsOf } from '../domains/records';

type Addressed = Pick<SiteAddress, 'documentId' | 'slug'>;

function builtInUrl({ documentId, slug, primaryDomain }: SiteAddress): string | null {
  const [fixed] =
    [...hostRules().fixed].find(([, key]) => key === slug || key === documentId) ?? [];
  const own = primaryDomain ?? fixed;
  return own ? `https://${own}` : urlOfSlug(slug);
}

export function urlOfAddress(address: SiteAddress): string | null {
  const configured = setting('siteUrl');
  const chosen = typeof configured === 'function' ? configured(address) : undefined;
  return (chosen === undefined ? builtInUrl(address) : chosen)?.replace(/\/$/, '') ?? null;
}

/** The addresses of several sites in one query, by the documentId of their organization. */
async function siteUrlsOf(organizations: Addressed[]): Promise<Map<string, string | null>> {
  const primaries = await primaryDomainsOf(organizations.map(({ documentId }) => documentId));
  return new Map(
    organizations.map(({ documentId, slug }) => [
      documentId,
      urlOfAddress({ documentId, slug, primaryDomain: primaries.get(documentId) ?? null }),
    ])
  );
}

/** Where an organization's site is, without a trailing slash. Null if nothing gives it one. */
export const siteUrlOf = async (organization: Addressed): Promise<string | null> =>
  (await siteUrlsOf([organization])).get(organization.documentId) ?? null;
