import { FILE, FOLDER } from '../../common/uids';
import { scopedType } from '../../core/plan/registry';
import type { Step } from '../../core/plan/tenant-links';
import type { Link } from '../../strapi/database/links';
import { schemaOf } from '../../strapi/host/host';

// The links that may join a tenant's entry and a library's: those of which the library's entry can
// have any number, so that no tenant's link takes another's away, or shows that there is one.

export const hasLibraryEntries = (uid: string): boolean =>
  uid !== FOLDER && scopedType(uid)?.library === true;

/** With the library's entry as the target. */
export const leadsToLibrary = ({ link, target }: Step): boolean =>
  hasLibraryEntries(target) && !link.exclusive && (!link.morphed || target === FILE);

/** With the library's entry as the source: the other side of one of the above. */
export function leadsFromLibrary(link: Link): boolean {
  const { inversedBy, mappedBy } = schemaOf(link.uid)?.attributes[link.attribute] ?? {};
  return hasLibraryEntries(link.uid) && link.toMany && Boolean(inversedBy ?? mappedBy);
}
