import { accountKindOf, ORGANIZATION } from '../../../common/uids';
import { isTenantType } from '../../../core/plan/tenant-links';
import type { Link } from '../../../strapi/database/links';
import { isComponent, schemaOf } from '../../../strapi/host/host';
import {
  addedAttributes,
  isPlatformField,
  leadsToPrivate,
} from '../../organizations/platform-fields';
import type { Manifest } from '../archive/format';
import { isOptional } from '../archive/models';
import { isSubmitted } from './swap';

const SITE_ATTRIBUTES = ['settings', 'locales', 'logo'];

/** What the organization's site shows comes from the archive. Its identity and its plan stay. */
export const isSiteAttribute = (name: string): boolean =>
  SITE_ATTRIBUTES.includes(name) ||
  (addedAttributes().includes(name) &&
    !isPlatformField(name) &&
    !leadsToPrivate(ORGANIZATION, name) &&
    !schemaOf(ORGANIZATION)?.attributes[name].unique);

/**
 * Whether the links of this relation stay as they are for a document that is here. The others are
 * the document's content, which the archive replaces. It gives the same answer from either side of
 * a two-way relation. Links with accounts stay, because the other app often lacks the accounts.
 */
export function linksStay({ models }: Manifest, link: Link): boolean {
  const { uid, attribute, target = '' } = link;
  if (isComponent(uid)) return false;
  if (accountKindOf(uid) || accountKindOf(target) || isSubmitted(uid)) return true;
  const { inversedBy, mappedBy } = schemaOf(uid)?.attributes[attribute] ?? {};
  const otherSide = inversedBy ?? mappedBy;
  if (otherSide ? isSubmitted(target) : !isTenantType(uid)) return true;
  const sides = [
    [uid, attribute],
    [target, otherSide],
  ] as Array<[string, string | undefined]>;
  return sides.some(([model, name]) => {
    if (!name || !Object.hasOwn(models, model)) return false;
    if (model === ORGANIZATION && name !== 'userGroups' && !isSiteAttribute(name)) return true;
    // The archive has nothing to say about a relation that only this app's schema has.
    return !isOptional(model, name) && !Object.hasOwn(models[model].attributes, name);
  });
}
