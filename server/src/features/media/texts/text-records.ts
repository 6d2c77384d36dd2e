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
import { hasFileTexts, type Mention, mentionsBy } from './texts';

/** Returns the files that the writer of a text may use. */
type UsableFiles = (files: number[]) => Promise<Set<number>>;

/**
 * The earlier decision for each document and URL. A URL is granted if any version has it granted.
 */
async function earlierDecisions(uid: string, documentIds: string[]): Promise<Map<string, boolean>> {
  const records = await inBatches<string, TextFile>(unique(documentIds), (batch) =>
    textFiles().where({ content_type: uid }).whereIn('document_id', batch)
  );
  const same = groupBy(records, (row) => `${row.document_id} ${row.name_end}`);
  return new Map([...same].map(([key, rows]) => [key, rows.some(({ granted }) => granted === 1)]));
}

async function record(
  uid: string,
  ids: number[],
  usableFiles: UsableFiles,
  origin?: string
): Promise<void> {
  const mentions = await withOwners(await mentionsBy(rowKeys(uid, ids)));
  const named = rowKeys(
    FILE,
    mentions.flatMap((mention) => mention.files)
  );
  // The files are locked, because a concurrent move of one rechecks only the records that it can
  // see.
  const locked = await readLockedRows(FILE, 'use', async () => [
    ...(await ownersOf(named)).values(),
  ]);
  const files = new Map(locked.map((file) => [file.id, file]));
  const earlier = await earlierDecisions(
    uid,
    mentions.map(({ entry }) => origin ?? entry.documentId)
  );
  const decisionOn = ({ entry, nameEnd }: Mention & { entry: OwnedRow }): boolean | undefined =>
    earlier.get(`${origin ?? entry.documentId} ${nameEnd}`);
  const allowed = await usableFiles(
    unique(mentions.flatMap((mention) => (decisionOn(mention) === undefined ? mention.files : [])))
  );

  const libraries = locked.length > 0 ? await libraryIds() : [];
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
      return isOwn || (decisionOn(mention) ?? allowed.has(id));
    };
    const key = `${entry.id} ${nameEnd}`;
    // A deleted file can come back with a restore, so the earlier decision is kept.
    const granted = mention.files.length > 0 ? mention.files.every(mayUse) : decisionOn(mention);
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
 * Records the file URLs in the texts of these entries, which may have been deleted. A URL is
 * authorized when it first appears in a document, so it gains nothing when someone with more access
 * saves or publishes later. A clone inherits the decisions of its `origin`.
 */
export async function recordTexts(
  entries: RowKey[],
  usableFiles: UsableFiles,
  origin?: string
): Promise<void> {
  for (const { uid, ids } of idsByModel(entries))
    if (hasFileTexts(uid)) await record(uid, ids, usableFiles, origin);
}

/** Ends these uses. The URLs stay in the texts, but count as pasted without access to the file. */
export async function revokeTextUses(uses: Array<{ entry: RowKey; file: number }>): Promise<void> {
  for (const [file, same] of groupBy(uses, (use) => use.file)) {
    const entries = new Set(same.map(({ entry }) => keyOf(entry)));
    for (const row of await recordsOf([file], 1))
      if (entries.has(keyOf(entryOf(row))))
        await run(textFiles().where(row).update({ granted: 0 }));
  }
}

/**
 * Rechecks refused URLs after a move. If the text and the file are in one group, the URL becomes a
 * use.
 */
export async function reconsiderTexts(moved: RowKey[]): Promise<void> {
  if (!scopedType(FILE)) return;
  const files = moved.filter(({ uid }) => uid === FILE).map(({ id }) => id);
  const refused = [...(await recordsBy(moved, 0)), ...(await recordsOf(files, 0))];
  await recordTexts(refused.map(entryOf), async () => new Set());
}
