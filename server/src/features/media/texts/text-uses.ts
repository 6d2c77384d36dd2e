import { idsByModel, keyOf, type RowKey } from '../../../common/rows';
import { FILE } from '../../../common/uids';
import { type OwnedRow, withOwners } from '../../../core/ownership/entry-owners';
import { inBatches } from '../../../core/ownership/versions';
import { scopedType } from '../../../core/plan/registry';
import type { Place } from '../../../strapi/database/parts';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { type TextFile, textFiles } from '../../../strapi/database/text-files';
import { randomEndOf } from '../urls/file-names';
import { hasFileTexts, type Mention, mentionsBy } from './texts';

// Anyone can paste a URL. So with the option `media`, a URL counts as a use of its file only if
// that was recorded when the text was written. See text-records.ts.

export type FileUse = Place & { file: number; entry: OwnedRow };

const asUses = (mentions: Mention[]): Promise<FileUse[]> =>
  withOwners(mentions.flatMap((mention) => mention.files.map((file) => ({ ...mention, file }))));

export const entryOf = (row: TextFile): RowKey => ({ uid: row.content_type, id: row.entry_id });

export async function recordsBy(entries: RowKey[], granted: 0 | 1): Promise<TextFile[]> {
  const records: TextFile[][] = [];
  for (const { uid, ids } of idsByModel(entries).filter((some) => hasFileTexts(some.uid)))
    records.push(
      await run(textFiles().where({ content_type: uid, granted }).whereIn('entry_id', ids))
    );
  return records.flat();
}

export async function recordsOf(files: number[], granted: 0 | 1): Promise<TextFile[]> {
  const hashes = await inBatches<number, string | null>(files, (batch) =>
    from(tableOf(FILE)).whereIn('id', batch).pluck('hash')
  );
  const records = await inBatches<string, TextFile>(
    hashes.flatMap((hash) => randomEndOf(hash ?? '') ?? []),
    (batch) => textFiles().where({ granted }).whereIn('name_end', batch)
  );
  return records.filter(({ content_type: uid }) => hasFileTexts(uid));
}

/** Checks the records against the texts, so that a record left stale by raw SQL grants nothing. */
async function confirmed(records: TextFile[]): Promise<FileUse[]> {
  const keys = new Set(records.map((row) => `${keyOf(entryOf(row))} ${row.name_end}`));
  const mentions = await mentionsBy(records.map(entryOf));
  return asUses(mentions.filter(({ entry, nameEnd }) => keys.has(`${keyOf(entry)} ${nameEnd}`)));
}

export const textUsesBy = async (entries: RowKey[]): Promise<FileUse[]> =>
  scopedType(FILE) ? confirmed(await recordsBy(entries, 1)) : asUses(await mentionsBy(entries));

/** Finds the uses of these files in texts. Call it only if the option `media` is on. */
export async function textUsesOf(files: number[]): Promise<FileUse[]> {
  const wanted = new Set(files);
  return (await confirmed(await recordsOf(files, 1))).filter(({ file }) => wanted.has(file));
}
