import { unique } from '../../common/collections';
import { GROUP, isMedia, ORGANIZATION } from '../../common/uids';
import { rowsOf } from '../../core/ownership/organization-rows';
import { scopedType, scopedTypes } from '../../core/plan/registry';
import { appLocales, isLocalized } from '../../strapi/app/locales';
import { mayReadAll, unreadableAttributes } from '../../strapi/app/read-permissions';
import { run } from '../../strapi/database/sql';
import { schemaOf } from '../../strapi/host/host';
import { isPrivate } from '../../strapi/host/private-attributes';
import type { View } from '../backup/reader/view';
import { CONTAINER } from '../media/ownership/folder-tree';
import { isPlatformField } from '../organizations/platform-fields';

/** What says where a row belongs. The owner sees that anyway, and an import needs it. */
const isStructure = (uid: string, attribute: string): boolean =>
  ['documentId', 'locale', 'publishedAt', scopedType(uid)?.attribute].includes(attribute) ||
  (isMedia(uid) && CONTAINER[uid] === attribute) ||
  (uid === GROUP && ['organization', 'parent'].includes(attribute));

const isSecret = (uid: string, attribute: string): boolean =>
  Object.hasOwn(schemaOf(uid)?.attributes ?? {}, attribute) &&
  (isPrivate(uid, attribute) || (uid === ORGANIZATION && isPlatformField(attribute)));

/**
 * What the caller, who is an owner, may read of the organization. That is all of it, without private
 * attributes, the platform's fields, and what Strapi's own permissions keep from them.
 */
export async function ownersView(organization: number): Promise<View> {
  const onlyLocales: View['onlyLocales'] = new Map();
  const unreadable = new Map<string, string[]>();
  for (const type of scopedTypes()) {
    const { uid } = type;
    // Strapi saves an entry under any locale, whether the app has it or not.
    const stored = await run<Array<string | null>>(
      rowsOf(type, organization).distinct().pluck('locale')
    );
    const used = unique([...stored, ...(isLocalized(uid) ? await appLocales() : [null])]);
    const readable: typeof used = [];
    for (const locale of used) if (await mayReadAll(uid, locale)) readable.push(locale);
    if (readable.length < used.length)
      onlyLocales.set(
        uid,
        readable.flatMap((locale) => locale ?? [])
      );
    unreadable.set(uid, unreadableAttributes(uid, readable));
  }
  return {
    onlyLocales,
    hides: (uid, attribute) =>
      !isStructure(uid, attribute) &&
      (isSecret(uid, attribute) || unreadable.get(uid)?.includes(attribute) === true),
  };
}
