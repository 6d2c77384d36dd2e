import type { OrganizationRef } from '../../common/organization';
import { setting } from '../../config';
import { rootDomains } from './host-rules';

/** What `siteUrl` gives for a slug if it is a text, and else the first root domain. */
export function urlOfSlug(slug: string | null): string | null {
  const [root] = rootDomains();
  const configured = setting('siteUrl');
  const template = typeof configured === 'string' ? configured : root && `https://{slug}.${root}`;
  return slug && template ? template.replaceAll('{slug}', slug) : null;
}

/**
 * The address of an organization's site on a host that the platform controls, without a trailing
 * slash. Never a custom domain, nor one of `hosts`: a customer may hold the DNS of either.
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
