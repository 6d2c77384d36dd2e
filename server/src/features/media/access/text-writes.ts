import { isRecord } from '../../../common/collections';
import { toRowId } from '../../../common/ids';
import { pinnedValues } from '../../../common/pinned';
import { type RowKey, rowKeys } from '../../../common/rows';
import { FILE } from '../../../common/uids';
import { scopedType } from '../../../core/plan/registry';
import { accessibleIds } from '../../../core/read/visible';
import { type DocumentWrite, documentWrite, type Write } from '../../../core/write/state';
import type { Afterwards } from '../../../core/write/steps';
import { type Data, matchingIds } from '../../../strapi/app/entries';
import { withEntries } from '../../../strapi/database/parts';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { textFiles } from '../../../strapi/database/text-files';
import { componentsOf } from '../../../strapi/host/components';
import { columnOf, isComponent } from '../../../strapi/host/host';
import type { RelationWrite } from '../../../strapi/patches/calls';
import { recordTexts } from '../texts/text-records';
import {
  filesNamed,
  hasFileTexts,
  hashesInText,
  richAttributes,
  textAttributes,
} from '../texts/texts';
import { foreignFiles } from './file-links';

/**
 * Whether a write to this model updates the records of the files in its texts. A component's write
 * within a Document Service action does not, because its entry is written next and records for
 * both.
 */
const keepsRecords = (uid: string): boolean =>
  scopedType(FILE) !== undefined && hasFileTexts(uid) && !(isComponent(uid) && documentWrite.get());

const changesTexts = (uid: string, data: unknown): boolean =>
  isRecord(data) &&
  Object.keys(data).some(
    (name) => textAttributes(uid).includes(name) || componentsOf(uid, name).some(hasFileTexts)
  );

const namesFiles = (uid: string, data: unknown): boolean =>
  isRecord(data) &&
  textAttributes(uid).some(
    (name) =>
      name in data && hashesInText(data[name], richAttributes(uid).includes(name)).length > 0
  );

/** The Document Service actions that have written a file's URL into a component. */
const wroteUrlsInComponents = new WeakSet<DocumentWrite>();

/**
 * A quick check that saves most writes from searching their texts. It is always true for a
 * component, whose records are stored under its entry.
 */
async function mayHaveRecords(uid: string, ids?: unknown[]): Promise<boolean> {
  if (isComponent(uid)) return true;
  const records = textFiles().where({ content_type: uid }).limit(1);
  if (ids?.length === 1 && toRowId(ids[0])) records.where({ entry_id: toRowId(ids[0]) });
  return (await run<number[]>(records.pluck('entry_id'))).length > 0;
}

/** False if the row's old values show, without a query, that this update ends no use of a file. */
const mayEndUses = ({ uid, stored }: Write, data: Data): boolean =>
  !stored ||
  Object.keys(data).some(
    (name) =>
      componentsOf(uid, name).length > 0 ||
      (textAttributes(uid).includes(name) &&
        hashesInText(stored[columnOf(uid, name)], true).length > 0)
  );

const entriesOf = async (uid: string, ids: number[]): Promise<RowKey[]> =>
  [...(await withEntries(rowKeys(uid, ids))).values()].map(({ entry }) => entry);

async function usable(files: number[]): Promise<Set<number>> {
  const readable = await accessibleIds(FILE, files);
  for (const id of await foreignFiles([...readable])) readable.delete(id);
  return readable;
}

/**
 * Notes, before the write, which files in the new texts the document already uses. A write may move
 * an image from a component into a text, and the component is gone by the time the text is written.
 */
export async function noteFilesShownBy(data: unknown): Promise<void> {
  const action = documentWrite.get();
  if (!action?.documentId || !keepsRecords(action.uid) || !changesTexts(action.uid, data)) return;
  const files = await filesNamed(hashesInText(data, true));
  await accessibleIds(
    FILE,
    files.map(({ id }) => id)
  );
}

/** Records the files in a row's texts, after its `create` or `update`. */
export async function noteTexts(relations: RelationWrite, write: Write): Promise<void> {
  const { uid, id, data, creating } = relations;
  if (!scopedType(FILE) || !hasFileTexts(uid) || !changesTexts(uid, data)) return;
  const [action, names] = [documentWrite.get(), namesFiles(uid, data)];
  if (action && names && isComponent(uid)) wroteUrlsInComponents.add(action);
  if (!keepsRecords(uid)) return;
  const inComponents = action
    ? wroteUrlsInComponents.has(action)
    : Object.keys(data).some((name) => componentsOf(uid, name).length > 0);
  const mayLoseRecords = !creating && mayEndUses(write, data);
  if (names || inComponents || (mayLoseRecords && (await mayHaveRecords(uid, [id]))))
    await recordTexts(await entriesOf(uid, [id]), usable, write.ownDocument?.documentId);
}

/**
 * Records the files in texts for bulk writes and deletes, which `noteTexts` does not see. Call it
 * before Strapi writes, and call the function that it returns afterwards.
 */
export async function watchTexts({ uid, query }: Write): Promise<Afterwards> {
  if (!query || query.method === 'create' || query.method === 'update' || !keepsRecords(uid))
    return undefined;
  const { method, params } = query;
  if (method === 'updateMany' && !changesTexts(uid, params.data)) return undefined;
  const names = [params.data].flat().some((data) => namesFiles(uid, data));
  if (method === 'createMany')
    return names
      ? async (result) =>
          recordTexts(await entriesOf(uid, await insertedSince(uid, result)), usable)
      : undefined;
  if (!names && !(await mayHaveRecords(uid, pinnedValues(params.where, 'id')))) return undefined;
  const entries = await entriesOf(uid, await matchingIds(uid, params.where));
  return () => recordTexts(entries, usable);
}

/**
 * MySQL returns only the first id of an insert, so all rows from that id on are taken. Other
 * writers' rows among them keep the decisions that were already recorded for them.
 */
async function insertedSince(uid: string, result: unknown): Promise<number[]> {
  const { count, ids } = result as { count: number; ids: number[] };
  return ids.length < count ? run(from(tableOf(uid)).where('id', '>=', ids[0]).pluck('id')) : ids;
}
