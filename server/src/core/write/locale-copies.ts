import { isDeepStrictEqual } from 'node:util';

import type { Data } from '../../strapi/app/entries';
import { host } from '../../strapi/host/host';
import {
  hasOtherLocales,
  sharedLinksOf,
  sharesLinks,
  writeSharedLinks,
} from '../../strapi/app/locales';
import { atomically } from '../../strapi/database/transactions';
import type { Call, WriteMethod } from '../../strapi/hooks/entity-manager';
import type { LocaleHooks } from '../../strapi/hooks/locales';
import { currentReach } from '../context/reach';
import { runUnscoped } from '../context/scope';
import { isAccessible } from '../read/visible';
import { isWatched } from '../plan/watched';
import { actionOn, documentAction } from './action';

// i18n rebuilds the fields that all locales share from what it has read. The caller's read lacks
// the links that are hidden from them, so the copies are made from an unscoped one.

const mayLackLinks = async (uid: string): Promise<boolean> =>
  isWatched(uid) && sharesLinks(uid) && !(await currentReach()).everything;

/** The shared fields of `source` in which the caller's read of it lacks a link. */
async function incompleteFields(uid: string, source: { id: number }): Promise<Data> {
  const seen = await sharedLinksOf(uid, source.id);
  const whole = await runUnscoped(() => sharedLinksOf(uid, source.id));
  return Object.fromEntries(
    Object.entries(whole).filter(([name, value]) => !isDeepStrictEqual(value, seen[name]))
  );
}

const asCopy = <R>(uid: string, fn: () => Promise<R>): Promise<R> =>
  atomically(() => documentAction.run({ uid, copying: true, afterwards: [] }, fn));

export const aroundSync: LocaleHooks['aroundSync'] = async (uid, source, sync) => {
  if (!(await mayLackLinks(uid)) || !(await hasOtherLocales(uid, source))) return sync(source);
  const fields = await incompleteFields(uid, source);
  const isPartial = Object.keys(fields).length > 0 && (await isAccessible(uid, source.id, 'write'));
  return isPartial ? asCopy(uid, () => sync({ ...source, ...fields })) : sync(source);
};

export const inheriting: LocaleHooks['inheriting'] = (uid, source, fields) => {
  const action = actionOn(uid);
  if (action) action.inherits = { source, fields };
};

/** Follows the `create` of a row, and completes it if it is a new locale. */
export async function inheritHiddenLinks(
  { uid, params }: Call<WriteMethod>,
  row: unknown
): Promise<unknown> {
  const action = actionOn(uid);
  if (!action?.inherits) return row;
  const { source, fields } = action.inherits;
  action.inherits = undefined;
  if (!(await mayLackLinks(uid))) return row;
  const missing = Object.entries(await incompleteFields(uid, source)).filter(([name]) =>
    fields.includes(name)
  );
  if (missing.length === 0) return row;
  const { id } = row as { id: number };
  await asCopy(uid, () => writeSharedLinks(uid, id, Object.fromEntries(missing)));
  // Its components have new ids.
  return host()
    .db.query(uid)
    .findOne({ select: params.select, populate: params.populate, where: { id } });
}
