import { sha256 } from '../../common/sha256';
import { readStored, writeStored } from '../../strapi/database/store';

// Remembers the slugs and domains that organizations have given up, because mailed links and DNS
// records still point at them. Only hashes are stored, because these marks outlive a purge.

const slugMark = (slug: string): string => `former_slug_${sha256(slug.toLowerCase())}`;

/** The store key that records that a host name was once a verified domain. */
export const formerDomainMark = (hostname: string): string => `former_domain_${sha256(hostname)}`;

export const retireSlug = (slug: string, organization: string): Promise<void> =>
  writeStored(slugMark(slug), sha256(organization));

/**
 * Whether the slug last belonged to the organization with this documentId, to another, or to none.
 */
export async function formerUseOf(
  slug: string,
  organization = ''
): Promise<'same' | 'other' | undefined> {
  const storedHash = await readStored<string>(slugMark(slug));
  if (storedHash === undefined) return undefined;
  return storedHash === sha256(organization) ? 'same' : 'other';
}
