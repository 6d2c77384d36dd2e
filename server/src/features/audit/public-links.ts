import { FILE, USER } from '../../common/uids';
import { finding } from '../../core/api/finding';
import { scopedType, scopedTypes } from '../../core/plan/registry';
import type { Finding } from '../../types';
import { shownLinks } from './shown-links';

function isClosedToVisitors(uid: string): boolean {
  const type = scopedType(uid);
  return uid === USER || (uid !== FILE && type !== undefined && !type.public);
}

/**
 * Finds links from public to private types. They are filled for an editor who previews the page,
 * but empty on the site.
 */
export const publicLinkNotices = (): Finding[] =>
  scopedTypes()
    .filter((type) => type.public)
    .flatMap(({ uid }) =>
      finding(
        'PUBLIC_LINKS_TO_PRIVATE',
        uid,
        shownLinks(uid)
          .filter(({ target }) => isClosedToVisitors(target))
          .map(({ name, target }) => `${name} -> ${target}`),
        `${uid} is public, and links to types that are not, so visitors get those relations empty.`,
        'If the site needs them and anyone may read the other type, make it public too. Accounts cannot be.'
      )
    );
