import { idsByModel, keyOf, type RowKey } from '../../rules/rows';
import { FILE } from '../../rules/uids';
import { run } from '../../strapi/database/sql';
import { type TextFile, textFiles } from '../../strapi/database/text-files';
import { type OwnedRow, ownersOf } from '../ownership/entry-owners';
import { inBatches } from '../ownership/versions';
import { ownedType } from '../schema/registry';
import { holdsTexts, type Mention, mentionsBy } from './texts';

// Anyone can paste an address. So where files have owners, an address is a use of its file only if
// that was recorded when the text was written. See text-records.ts.

export type FileUse = Mention & { entry: OwnedRow };

/** Leaves out those whose entry is gone. */
export async function withOwners(mentions: Mention[]): Promise<FileUse[]> {
  const owners = await ownersOf(mentions.map(({ entry }) => entry));
  return mentions.flatMap((mention) => {
    const entry = owners.get(keyOf(mention.entry));
    return entry ? { ...mention, entry } : [];
  });
}

const entryOf = (row: TextFile): RowKey => ({ uid: row.content_type, id: row.entry_id });

/** The text has the last word, so a record that SQL has left behind grants nothing. */
async function confirmed(records: TextFile[]): Promise<FileUse[]> {
  const keys = new Set(records.map((row) => `${keyOf(entryOf(row))} ${row.file_id}`));
  const mentions = await mentionsBy(records.map(entryOf));
  return withOwners(mentions.filter(({ entry, file }) => keys.has(`${keyOf(entry)} ${file}`)));
}

export async function textUsesBy(entries: RowKey[]): Promise<FileUse[]> {
  if (!ownedType(FILE)) return withOwners(await mentionsBy(entries));
  const records: TextFile[][] = [];
  for (const { uid, ids } of idsByModel(entries).filter((some) => holdsTexts(some.uid))) {
    const own = textFiles().where({ content_type: uid, granted: 1 }).whereIn('entry_id', ids);
    records.push(await run(own));
  }
  return confirmed(records.flat());
}

/** Only where files have owners. */
export async function textUsesOf(files: number[]): Promise<FileUse[]> {
  const records = await inBatches<number, TextFile>(files, (batch) =>
    textFiles().where({ granted: 1 }).whereIn('file_id', batch)
  );
  return confirmed(records.filter(({ content_type: uid }) => holdsTexts(uid)));
}
