import { FILE } from '../../rules/uids';
import { componentsBelow } from '../../strapi/app/components';
import { isPrivate } from '../../strapi/app/private-attributes';
import { linksOf } from '../../strapi/database/links';
import type { Finding } from '../../types';
import { ownedType, ownedTypes } from '../schema/registry';
import { finding } from './finding';

function isClosedToVisitors(uid: string): boolean {
  const type = ownedType(uid);
  return uid !== FILE && type !== undefined && type.scoped && !type.public;
}

/** Such a link is filled for the editor who tries the page, and empty on the site. */
export const publicLinkNotices = (): Finding[] =>
  ownedTypes()
    .filter((type) => type.public)
    .flatMap(({ uid, attribute: owner }) =>
      finding(
        'PUBLIC_LINKS_TO_PRIVATE',
        uid,
        [uid, ...componentsBelow(uid)]
          .flatMap(linksOf)
          .filter((link) => !(link.uid === uid && link.attribute === owner))
          .filter(
            ({ uid: holder, attribute, target = '' }) =>
              isClosedToVisitors(target) && !isPrivate(holder, attribute)
          )
          .map(
            (link) => `${link.uid === uid ? '' : `${link.uid}.`}${link.attribute} -> ${link.target}`
          ),
        `${uid} is public, and links to types that are not, so visitors get those relations empty.`,
        'Make the other type public too, or mark the relation as private.'
      )
    );
