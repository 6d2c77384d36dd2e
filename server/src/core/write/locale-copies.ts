import { isDeepStrictEqual } from 'node:util';

import type { Data } from '../../strapi/app/entries';
import {
  hasOtherLocales,
  sharedLinksOf,
  sharesLinks,
  writeSharedLinks,
} from '../../strapi/app/locales';
import type { LocaleHandlers } from '../../strapi/patches/locales';
import { bypass } from '../context/bypass';
import { currentAccess } from '../context/current-access';
import { isWatched } from '../plan/models';
import { mayChangeOtherLocales } from '../policy/limits';
import { isAccessible } from '../read/visible';
import { documentWrite, newWrite, type Write } from './state';

// i18n copies the fields that all locales share from a row that it has read as the caller. That
// read lacks the links that are hidden from the caller, so the plugin reads those fields again
// unscoped.

const mayLackLinks = async (uid: string): Promise<boolean> =>
  isWatched(uid) && sharesLinks(uid) && !(await currentAccess()).everything;

/** The shared fields of `source` in which the caller's read of it lacks a link. */
async function incompleteFields(uid: string, source: { id: number }): Promise<Data> {
  const seen = await sharedLinksOf(uid, source.id);
  const whole = await bypass('copy of a version', () => sharedLinksOf(uid, source.id));
  return Object.fromEntries(
    Object.entries(whole).filter(([name, value]) => !isDeepStrictEqual(value, seen[name]))
  );
}

const asCopy = <R>(uid: string, isLocked: boolean, fn: () => Promise<R>): Promise<R> =>
  documentWrite.run(
    { uid, action: 'update', versions: [], isLocked, willCopy: false, copying: true },
    fn
  );

export const aroundSync: LocaleHandlers['aroundSync'] = async (uid, source, sync) => {
  // A caller who may not change the other locales has either left the shared fields as they were,
  // or published only their own locale. Neither may be copied.
  if (!(await mayChangeOtherLocales(uid, source))) return;
  if (!(await mayLackLinks(uid)) || !(await hasOtherLocales(uid, source))) return sync(source);
  const fields = await incompleteFields(uid, source);
  const isPartial = Object.keys(fields).length > 0 && (await isAccessible(uid, source.id, 'write'));
  return isPartial ? asCopy(uid, false, () => sync({ ...source, ...fields })) : sync(source);
};

export const inheriting: LocaleHandlers['inheriting'] = (uid, source, fields) => {
  const { ownDocument } = newWrite(uid);
  if (ownDocument) ownDocument.inherits = { source, fields };
};

/** Adds the hidden links of its shared fields to a new locale, once its relations are written. */
export async function inheritHiddenLinks({ uid, ownDocument }: Write, id: number): Promise<void> {
  if (!ownDocument?.inherits) return;
  const { source, fields } = ownDocument.inherits;
  ownDocument.inherits = undefined;
  if (!(await mayLackLinks(uid))) return;
  const missing = Object.entries(await incompleteFields(uid, source)).filter(([name]) =>
    fields.includes(name)
  );
  if (missing.length > 0)
    await asCopy(uid, true, () => writeSharedLinks(uid, id, Object.fromEntries(missing)));
}
