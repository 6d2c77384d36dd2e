import { FILE, FOLDER } from '../../common/uids';
import { scopedType } from '../../core/plan/registry';
import type { Step } from '../../core/plan/tenant-links';
import type { Link } from '../../strapi/database/links';
import { schemaOf } from '../../strapi/host/host';

// A tenant's entry may link to a library entry only through a relation in which the library entry
// can have any number of links. Otherwise one tenant's link would replace another's, or reveal it.

export const hasLibraryEntries = (uid: string): boolean =>
  uid !== FOLDER && scopedType(uid)?.library === true;

/** Whether this relation may have a library entry as its target. */
export const leadsToLibrary = ({ link, target }: Step): boolean =>
  hasLibraryEntries(target) && !link.exclusive && (!link.morphed || target === FILE);

/** Whether this relation is the library entry's side of a two-way relation that is allowed. */
export function leadsFromLibrary(link: Link): boolean {
  const { inversedBy, mappedBy } = schemaOf(link.uid)?.attributes[link.attribute] ?? {};
  return hasLibraryEntries(link.uid) && link.toMany && Boolean(inversedBy ?? mappedBy);
}
