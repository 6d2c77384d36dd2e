import { sha256 } from '../../common/sha256';
import { readStored, writeStored } from '../../strapi/database/store';

// Mailed links and DNS records go on pointing at a name that its organization has given up. Only
// hashes are stored, because these marks outlive a purge.

const slugMark = (slug: string): string => `former_slug_${sha256(slug.toLowerCase())}`;

/** The name under which the store remembers a host name that was a verified domain. */
export const formerDomainMark = (hostname: string): string => `former_domain_${sha256(hostname)}`;

export const retireSlug = (slug: string, organization: string): Promise<void> =>
  writeStored(slugMark(slug), sha256(organization));

/** Who gave this slug up last, if anyone: the organization with this documentId, or another. */
export async function formerHolderOf(
  slug: string,
  organization = ''
): Promise<'same' | 'other' | undefined> {
  const holder = await readStored<string>(slugMark(slug));
  if (holder === undefined) return undefined;
  return holder === sha256(organization) ? 'same' : 'other';
}
