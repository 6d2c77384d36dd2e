import { withoutPrefixes } from '../../common/hostname';
import { setting } from '../../config';
import type { SlugRules } from '../organizations/slugs';
import { hostnameOfUrl, hostRules } from './host-rules';
import { urlOfSlug } from './platform-sites';

/** Whether the site of this slug would be on a host that the app uses for something else. */
function isPlatformHost(slug: string, organization?: string): boolean {
  const { roots, own, fixed, prefixes } = hostRules();
  const sites = [...roots.map((root) => `${slug}.${root}`), hostnameOfUrl(urlOfSlug(slug))];
  const others = [...fixed].flatMap(([name, key]) =>
    key.toLowerCase() === slug || key === organization ? [] : name
  );
  return [...roots, ...own, ...others, hostnameOfUrl(setting('invitations')?.link)].some(
    (name) => name && withoutPrefixes(name, prefixes).some((bare) => sites.includes(bare))
  );
}

/** Whether `defaultOrganization` or `hosts` sends visitors to the organization with this slug. */
const isConfigured = (slug: string): boolean =>
  [setting('defaultOrganization'), ...hostRules().fixed.values()].some(
    (key) => key?.toLowerCase() === slug
  );

export const siteSlugRules: SlugRules = {
  isReserved: (slug) => hostRules().reserved.has(slug),
  isPlatformHost,
  isConfigured,
};
