import isEqualWith from 'lodash/isEqualWith.js';

import { isRecord } from '../../common/collections';
import { bypass } from '../../core/context/bypass';
import { currentAccess } from '../../core/context/current-access';
import { type Version, versionsOf } from '../../core/ownership/versions';
import type { ScopedType } from '../../core/plan/scoped-types';
import { allowedLocales } from '../../core/policy/limits';
import type { Data } from '../../strapi/app/entries';
import { sharedFieldsOf } from '../../strapi/app/locales';
import { refusalAt } from '../../strapi/host/errors';

/** Each locale links to its own version of an entry, so links are compared by documentId. */
const isSame = (one: unknown, other: unknown): boolean =>
  isEqualWith(one, other, (a, b) =>
    isRecord(a) && isRecord(b) && a.documentId ? a.documentId === b.documentId : undefined
  );

/**
 * i18n copies the fields without a translation to a document's other locales, after the commit. So
 * a caller who may not update all of those must leave these fields as they are. Call this before
 * the write, and the result after it.
 */
export async function watchSharedFields(
  type: ScopedType,
  before: Version[]
): Promise<(() => Promise<void>) | undefined> {
  const allowed = allowedLocales(type, await currentAccess(), before[0], 'update');
  if (allowed === 'all' || before.every(({ locale }) => allowed.includes(locale ?? '')))
    return undefined;
  const read = (versions: Version[]): Promise<Map<number, Data>> =>
    bypass('copy of a version', () =>
      sharedFieldsOf(
        type.uid,
        versions.map(({ id }) => id)
      )
    );
  const isDraft = ({ publishedAt }: Version): boolean => !type.draftAndPublish || !publishedAt;
  const old = await read(before);

  return async () => {
    const after = await versionsOf(type.uid, [before[0].documentId]);
    const current = await read(after);
    for (const row of after) {
      // A new locale can start from any version, and so can a published one.
      const { id, locale } = row;
      const own = isDraft(row) && before.find((old) => isDraft(old) && old.locale === locale);
      const sources = (own ? [own] : before).map((version) => old.get(version.id));
      const changed = Object.entries(current.get(id) ?? {}).flatMap(([name, value]) =>
        sources.some((source) => isSame(source?.[name], value)) ? [] : name
      );
      if (changed.length === 0) continue;
      throw refusalAt(
        changed.map((attribute) => ({ uid: type.uid, attribute })),
        'ROLE_TOO_LOW',
        `All locales share "${changed.join('", "')}", and your role does not let you update all of them. Leave that unchanged.`,
        { contentType: type.uid, action: 'update', attributes: changed }
      );
    }
  };
}
