import { isRecord } from '../../common/collections';
import { type RowKey, rowKeys } from '../../common/rows';
import { FILE } from '../../common/uids';
import { componentsOf } from '../../strapi/host/components';
import { matchingIds } from '../../strapi/app/entries';
import { isComponent } from '../../strapi/host/host';
import { withEntries } from '../../strapi/database/parts';
import { from, run, tableOf } from '../../strapi/database/sql';
import { textFiles } from '../../strapi/database/text-files';
import type { Call, RelationWrite, WriteMethod } from '../../strapi/hooks/entity-manager';
import { recordTexts } from './texts/text-records';
import {
  filesNamed,
  hashesInText,
  holdsTexts,
  richAttributes,
  textAttributes,
} from './texts/texts';
import { accessibleIds } from '../../core/read/visible';
import { ownedType } from '../../core/plan/registry';
import { actionOn, type DocumentAction, documentAction } from '../../core/write/action';
import { foreignFiles } from './file-links';

/** In a document action, the entry that holds a component is written next, and answers for it. */
const keepsRecords = (uid: string): boolean =>
  ownedType(FILE) !== undefined && holdsTexts(uid) && !(isComponent(uid) && documentAction.get());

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
const namingInComponents = new WeakSet<DocumentAction>();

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
  const action = documentAction.get();
  if (!action?.documentId || !keepsRecords(action.uid) || !changesTexts(action.uid, data)) return;
  const files = await filesNamed(hashesInText(data, true));
  await accessibleIds(
    FILE,
    files.map(({ id }) => id)
  );
}

/** Follows the `create` or `update` of one row. */
export async function noteTexts({ uid, id, data, creating }: RelationWrite): Promise<void> {
  if (!ownedType(FILE) || !holdsTexts(uid) || !changesTexts(uid, data)) return;
  const [action, names] = [documentAction.get(), namesFiles(uid, data)];
  if (action && names && isComponent(uid)) namingInComponents.add(action);
  if (!keepsRecords(uid)) return;
  const inComponents = action
    ? namingInComponents.has(action)
    : Object.keys(data).some((name) => componentsOf(uid, name).length > 0);
  if (names || inComponents || (!creating && (await mayHaveRecords(uid, { entry_id: id }))))
    await recordTexts(await entriesOf(uid, [id]), usable, actionOn(uid)?.documentId);
}

/** MySQL tells only the first id of an insert. The rows after it that are others' keep their verdicts. */
async function notingNewRows(uid: string, write: () => Promise<unknown>): Promise<unknown> {
  const result = (await write()) as { count: number; ids: number[] };
  const { count, ids } = result;
  const later = from(tableOf(uid)).where('id', '>=', ids[0]).pluck('id');
  await recordTexts(await entriesOf(uid, ids.length < count ? await run(later) : ids), usable);
  return result;
}

/** For the writes that `noteTexts` does not follow. */
export async function notingTexts(
  { uid, method, params }: Call<WriteMethod>,
  write: () => Promise<unknown>
): Promise<unknown> {
  if (method === 'create' || method === 'update' || !keepsRecords(uid)) return write();
  if (method === 'updateMany' && !changesTexts(uid, params.data)) return write();
  const names = [params.data].flat().some((data) => namesFiles(uid, data));
  if (method === 'createMany') return names ? notingNewRows(uid, write) : write();
  if (!names && !(await mayHaveRecords(uid))) return write();
  const entries = await entriesOf(uid, await matchingIds(uid, params.where));
  const result = await write();
  await recordTexts(entries, usable);
  return result;
}
