import { groupBy, unique } from '../../rules/collections';
import { idsByModel, keyOf, type RowKey, rowKeys } from '../../rules/rows';
import { FILE } from '../../rules/uids';
import { replaceTextFiles, type TextFile, textFiles } from '../../strapi/database/text-files';
import { areApart, ownersOf } from '../ownership/entry-owners';
import { inBatches } from '../ownership/versions';
import { type FileUse, withOwners } from './text-uses';
import { holdsTexts, mentionsBy } from './texts';

/** Which of these files the writer of a text may use. */
export type Judge = (files: number[]) => Promise<Set<number>>;

/** What was decided before for each document and file. One grant among its versions is enough. */
async function verdicts(uid: string, uses: FileUse[]): Promise<Map<string, boolean>> {
  const records = await inBatches<string, TextFile>(
    unique(uses.map(({ entry }) => entry.documentId)),
    (batch) => textFiles().where({ content_type: uid }).whereIn('document_id', batch)
  );
  const same = groupBy(records, (row) => `${row.document_id} ${row.file_id}`);
  return new Map([...same].map(([key, rows]) => [key, rows.some(({ granted }) => granted === 1)]));
}

async function record(uid: string, ids: number[], judge: Judge): Promise<void> {
  const uses = await withOwners(await mentionsBy(rowKeys(uid, ids)));
  const files = await ownersOf(uses.map(({ file }) => ({ uid: FILE, id: file })));
  const earlier = await verdicts(uid, uses);
  const verdictOn = ({ entry, file }: FileUse): boolean | undefined =>
    earlier.get(`${entry.documentId} ${file}`);
  const allowed = await judge(
    unique(uses.filter((use) => verdictOn(use) === undefined).map(({ file }) => file))
  );

  const rows = new Map<string, TextFile>();
  for (const use of uses) {
    const { entry } = use;
    const file = files.get(keyOf({ uid: FILE, id: use.file }));
    if (!file) continue;
    const isOwn = entry.group !== null && entry.group === file.group;
    const granted = !areApart(entry, file) && (isOwn || (verdictOn(use) ?? allowed.has(file.id)));
    rows.set(`${entry.id} ${file.id}`, {
      content_type: uid,
      entry_id: entry.id,
      document_id: entry.documentId,
      file_id: file.id,
      granted: Number(granted),
    });
  }
  await replaceTextFiles(uid, ids, [...rows.values()]);
}

/**
 * Notes the files in the texts of these entries, which may be gone. An address is judged when it
 * first turns up in a document, so it gains nothing when someone with more rights saves or publishes.
 */
export async function recordTexts(entries: RowKey[], judge: Judge): Promise<void> {
  for (const { uid, ids } of idsByModel(entries))
    if (holdsTexts(uid)) await record(uid, ids, judge);
}
