import { isRecord } from '../../rules/collections';
import { type RowKey, rowKeys } from '../../rules/rows';
import { FILE } from '../../rules/uids';
import { componentsOf } from '../../strapi/app/components';
import { matchingIds } from '../../strapi/app/entries';
import { isComponent } from '../../strapi/app/host';
import { withEntries } from '../../strapi/database/parts';
import type { Call, WriteMethod } from '../../strapi/hooks/entity-manager';
import { recordTexts } from '../media/text-records';
import { holdsTexts, textAttributes } from '../media/texts';
import { accessibleIds } from '../reads/visible';
import { ownedType } from '../schema/registry';
import { documentAction } from './action';

/** In a document action, the entry that holds a component is written next, and answers for it. */
const keepsRecords = (uid: string): boolean =>
  ownedType(FILE) !== undefined && holdsTexts(uid) && !(isComponent(uid) && documentAction.get());

const changesTexts = (uid: string, data: unknown): boolean =>
  isRecord(data) &&
  Object.keys(data).some(
    (name) => textAttributes(uid).includes(name) || componentsOf(uid, name).some(holdsTexts)
  );

const entriesOf = async (uid: string, ids: number[]): Promise<RowKey[]> =>
  [...(await withEntries(rowKeys(uid, ids))).values()].map(({ entry }) => entry);

const record = (entries: RowKey[]): Promise<void> =>
  recordTexts(entries, (files) => accessibleIds(FILE, files));

/** Follows the `create` or `update` of one row. */
export async function noteTexts(uid: string, id: number, data: unknown): Promise<void> {
  if (keepsRecords(uid) && changesTexts(uid, data)) await record(await entriesOf(uid, [id]));
}

/** For the writes that `noteTexts` does not follow. */
export async function notingTexts(
  { uid, method, params }: Call<WriteMethod>,
  write: () => Promise<unknown>
): Promise<unknown> {
  if (method === 'create' || method === 'update' || !keepsRecords(uid)) return write();
  if (method === 'updateMany' && !changesTexts(uid, params.data)) return write();
  const before =
    method === 'createMany' ? [] : await entriesOf(uid, await matchingIds(uid, params.where));
  const result = await write();
  const created = method === 'createMany' ? (result as { ids: number[] }).ids : [];
  await record([...before, ...(await entriesOf(uid, created))]);
  return result;
}
