import type { OrganizationRef } from '../../common/organization';
import { setting } from '../../config';
import { rootDomains } from './host-rules';

/** A slug's site URL: from `siteUrl` if that is a string, or else under the first root domain. */
export function urlOfSlug(slug: string | null): string | null {
  const [root] = rootDomains();
  const configured = setting('siteUrl');
  const template = typeof configured === 'string' ? configured : root && `https://{slug}.${root}`;
  return slug && template ? template.replaceAll('{slug}', slug) : null;
}

/**
 * The URL of an organization's site on a host that the platform controls, without a trailing slash.
 * It never uses a custom domain or one from `hosts`, because a customer may control their DNS.
 */
export function platformSiteOf({
  documentId,
  slug,
}: Pick<OrganizationRef, 'documentId' | 'slug'>): string | null {
  const configured = setting('siteUrl');
  const chosen =
    typeof configured === 'function' && configured({ documentId, slug, primaryDomain: null });
  const isOwn = (url: string): boolean =>
    URL.canParse(url) &&
    rootDomains().some((root) => `.${new URL(url).hostname}`.endsWith(`.${root}`));
  if (chosen === null) return null;
  if (chosen && isOwn(chosen)) return chosen.replace(/\/$/, '');
  return urlOfSlug(slug)?.replace(/\/$/, '') ?? null;
}
