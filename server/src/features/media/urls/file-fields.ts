import { FILE, FOLDER } from '../../../common/uids';
import { type Link, linksOf } from '../../../strapi/database/links';
import { allModels, perApp } from '../../../strapi/host/host';

/** The media fields of a type or component, and its other relations that can lead to a file. */
export const fileLinksOf = (uid: string): Link[] =>
  [FILE, FOLDER].includes(uid)
    ? []
    : linksOf(uid).filter(({ target, typeField }) =>
        target ? target === FILE : typeField !== '__component'
      );

export const fileLinks = perApp((): Link[] => allModels().flatMap(fileLinksOf));
