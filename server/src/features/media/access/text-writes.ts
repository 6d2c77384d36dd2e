import { isRecord } from '../../../common/collections';
import { type RowKey, rowKeys } from '../../../common/rows';
import { FILE } from '../../../common/uids';
import { scopedType } from '../../../core/plan/registry';
import { accessibleIds } from '../../../core/read/visible';
import { type DocumentWrite, documentWrite, newWrite, type Write } from '../../../core/write/state';
import type { Afterwards } from '../../../core/write/steps';
import { matchingIds } from '../../../strapi/app/entries';
import { withEntries } from '../../../strapi/database/parts';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { textFiles } from '../../../strapi/database/text-files';
import { componentsOf } from '../../../strapi/host/components';
import { isComponent } from '../../../strapi/host/host';
import type { RelationWrite } from '../../../strapi/patches/calls';
import { recordTexts } from '../texts/text-records';
import {
  filesNamed,
  hashesInText,
  holdsTexts,
  richAttributes,
  textAttributes,
} from '../texts/texts';
import { foreignFiles } from './file-links';

/** In a document action, the entry that holds a component is written next, and answers for it. */
const keepsRecords = (uid: string): boolean =>
  scopedType(FILE) !== undefined && holdsTexts(uid) && !(isComponent(uid) && documentWrite.get());

const changesTexts = (uid: string, data: unknown): boolean =>
  isRecord(data) &&
  Object.keys(data).some(
    (name) => textAttributes(uid).includes(name) || componentsOf(uid, name).some(holdsTexts)
  );

const namesFiles = (uid: string, data: unknown): boolean =>
  isRecord(data) &&
  textAttributes(uid).some(
    (name) =>
      name in data && hashesInText(data[name], richAttributes(uid).includes(name)).length > 0
  );

/** The document actions that have written an address into a component. */
const namingInComponents = new WeakSet<DocumentWrite>();

/** Spares most writes the search of their texts. The records of a component are its entry's. */
const mayHaveRecords = async (uid: string, where: object = {}): Promise<boolean> =>
  isComponent(uid) ||
  (
    await run<number[]>(
      textFiles()
        .where({ content_type: uid, ...where })
        .limit(1)
        .pluck('entry_id')
    )
  ).length > 0;

const entriesOf = async (uid: string, ids: number[]): Promise<RowKey[]> =>
  [...(await withEntries(rowKeys(uid, ids))).values()].map(({ entry }) => entry);

async function usable(files: number[]): Promise<Set<number>> {
  const readable = await accessibleIds(FILE, files);
  for (const id of await foreignFiles([...readable])) readable.delete(id);
  return readable;
}

/** A write may move a picture into a text from a component, which is gone by the time of the text. */
export async function noteFilesShownBy(data: unknown): Promise<void> {
  const action = documentWrite.get();
  if (!action?.documentId || !keepsRecords(action.uid) || !changesTexts(action.uid, data)) return;
  const files = await filesNamed(hashesInText(data, true));
  await accessibleIds(
    FILE,
    files.map(({ id }) => id)
  );
}

/** Follows the `create` or `update` of one row. */
export async function noteTexts({ uid, id, data, creating }: RelationWrite): Promise<void> {
  if (!scopedType(FILE) || !holdsTexts(uid) || !changesTexts(uid, data)) return;
  const [action, names] = [documentWrite.get(), namesFiles(uid, data)];
  if (action && names && isComponent(uid)) namingInComponents.add(action);
  if (!keepsRecords(uid)) return;
  const inComponents = action
    ? namingInComponents.has(action)
    : Object.keys(data).some((name) => componentsOf(uid, name).length > 0);
  if (names || inComponents || (!creating && (await mayHaveRecords(uid, { entry_id: id }))))
    await recordTexts(await entriesOf(uid, [id]), usable, newWrite(uid).ownDocument?.documentId);
}

/** For the writes that `noteTexts` does not follow. Call it before Strapi writes, and its result afterwards. */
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
  if (!names && !(await mayHaveRecords(uid))) return undefined;
  const entries = await entriesOf(uid, await matchingIds(uid, params.where));
  return () => recordTexts(entries, usable);
}

/** MySQL tells only the first id of an insert. The rows after it that are others' keep their verdicts. */
async function insertedSince(uid: string, result: unknown): Promise<number[]> {
  const { count, ids } = result as { count: number; ids: number[] };
  return ids.length < count ? run(from(tableOf(uid)).where('id', '>=', ids[0]).pluck('id')) : ids;
}
