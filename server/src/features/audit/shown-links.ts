import { linksOf } from '../../strapi/database/links';
import { componentsBelow } from '../../strapi/host/components';
import { isPrivate } from '../../strapi/host/private-attributes';

/** The relations that the content API populates on a type, those of its components included. */
export const shownLinks = (uid: string): Array<{ name: string; target: string }> =>
  [uid, ...componentsBelow(uid)]
    .flatMap(linksOf)
    .filter((link) => !isPrivate(link.uid, link.attribute))
    .map(({ uid: model, attribute, target = '' }) => ({
      name: model === uid ? attribute : `${model}.${attribute}`,
      target,
    }));
