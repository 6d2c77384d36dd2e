import { groupBy, unique } from '../../../common/collections';
import { idsByModel, keyOf, type RowKey, rowKeys } from '../../../common/rows';
import { FILE } from '../../../common/uids';
import {
  areApart,
  type OwnedRow,
  ownersOf,
  withOwners,
} from '../../../core/ownership/entry-owners';
import { inBatches } from '../../../core/ownership/versions';
import { scopedType } from '../../../core/plan/registry';
import { readLockedRows } from '../../../core/write/locks';
import { run } from '../../../strapi/database/sql';
import { replaceTextFiles, type TextFile, textFiles } from '../../../strapi/database/text-files';
import { libraryIds } from '../../sharing/libraries';
import { entryOf, recordsBy, recordsOf } from './text-uses';
import { holdsTexts, type Mention, mentionsBy } from './texts';

/** Which of these files the writer of a text may use. */
type Judge = (files: number[]) => Promise<Set<number>>;

/** What was decided before for each document and address. One grant among its versions is enough. */
async function verdicts(uid: string, documentIds: string[]): Promise<Map<string, boolean>> {
  const records = await inBatches<string, TextFile>(unique(documentIds), (batch) =>
    textFiles().where({ content_type: uid }).whereIn('document_id', batch)
  );
  const same = groupBy(records, (row) => `${row.document_id} ${row.name_end}`);
  return new Map([...same].map(([key, rows]) => [key, rows.some(({ granted }) => granted === 1)]));
}

async function record(uid: string, ids: number[], judge: Judge, origin?: string): Promise<void> {
  const mentions = await withOwners(await mentionsBy(rowKeys(uid, ids)));
  const named = rowKeys(
    FILE,
    mentions.flatMap((mention) => mention.files)
  );
  // Held, because a move of one of them reconsiders only the records that it can see.
  const held = await readLockedRows(FILE, 'use', async () => [...(await ownersOf(named)).values()]);
  const files = new Map(held.map((file) => [file.id, file]));
  const earlier = await verdicts(
    uid,
    mentions.map(({ entry }) => origin ?? entry.documentId)
  );
  const verdictOn = ({ entry, nameEnd }: Mention & { entry: OwnedRow }): boolean | undefined =>
    earlier.get(`${origin ?? entry.documentId} ${nameEnd}`);
  const allowed = await judge(
    unique(mentions.flatMap((mention) => (verdictOn(mention) === undefined ? mention.files : [])))
  );

  const libraries = held.length > 0 ? await libraryIds() : [];
  const rows = new Map<string, TextFile>();
  for (const mention of mentions) {
    const { entry, nameEnd } = mention;
    const mayUse = (id: number): boolean => {
      const file = files.get(id);
      if (!file || (areApart(entry, file) && !libraries.includes(file.organization ?? 0)))
        return false;
      // The writer of a submission is not in the group that it goes to.
      const isOwn =
        entry.group !== null && entry.group === file.group && !scopedType(uid)?.submissions;
      return isOwn || (verdictOn(mention) ?? allowed.has(id));
    };
    const key = `${entry.id} ${nameEnd}`;
    // A file that is gone can come back with a restore, and then its verdict holds.
    const granted = mention.files.length > 0 ? mention.files.every(mayUse) : verdictOn(mention);
    rows.set(key, {
      content_type: uid,
      entry_id: entry.id,
      document_id: entry.documentId,
      name_end: nameEnd,
      granted: rows.get(key)?.granted || Number(granted === true),
    });
  }
  await replaceTextFiles(uid, ids, [...rows.values()]);
}

/**
 * Notes the addresses in the texts of these entries, which may be gone. An address is judged when it
 * first turns up in a document, so it gains nothing when someone with more rights saves or publishes.
 * A clone takes the verdicts of its `origin`.
 */
export async function recordTexts(entries: RowKey[], judge: Judge, origin?: string): Promise<void> {
  for (const { uid, ids } of idsByModel(entries))
    if (holdsTexts(uid)) await record(uid, ids, judge, origin);
}

/** The addresses stay in the texts, and count as pasted. */
export async function revokeTextUses(uses: Array<{ entry: RowKey; file: number }>): Promise<void> {
  for (const [file, same] of groupBy(uses, (use) => use.file)) {
    const entries = new Set(same.map(({ entry }) => keyOf(entry)));
    for (const row of await recordsOf([file], 1))
      if (entries.has(keyOf(entryOf(row))))
        await run(textFiles().where(row).update({ granted: 0 }));
  }
}

/** A move can bring a pasted address and its file into one group, which makes it a use. */
export async function reconsiderTexts(moved: RowKey[]): Promise<void> {
  if (!scopedType(FILE)) return;
  const files = moved.filter(({ uid }) => uid === FILE).map(({ id }) => id);
  const refused = [...(await recordsBy(moved, 0)), ...(await recordsOf(files, 0))];
  await recordTexts(refused.map(entryOf), async () => new Set());
}
