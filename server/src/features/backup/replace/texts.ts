import { batches } from '../../../common/collections';
import { idsByModel, type RowKey } from '../../../common/rows';
import { FILE } from '../../../common/uids';
import { partsOf } from '../../../strapi/database/parts';
import { run } from '../../../strapi/database/sql';
import { readValues, updateRow, valueColumnsOf } from '../../../strapi/database/table-rows';
import { textFiles } from '../../../strapi/database/text-files';
import { entryOf, recordsOf } from '../../media/texts/text-uses';
import { textAttributes } from '../../media/texts/texts';
import { type FileNames, withRenamedFiles } from '../import/files';
import { valueOf } from '../import/values';
import { type FileSwap, redirect } from './files';

async function rewrite(names: FileNames, uid: string, ids: number[]): Promise<void> {
  const columns = valueColumnsOf(uid).filter((one) => textAttributes(uid).includes(one.attribute));
  for (const id of columns.length > 0 ? ids : []) {
    const [row] = await readValues(uid, [id]);
    const changes = (row ? columns : []).flatMap((one) => {
      const text = valueOf(uid, row, one);
      const renamed = withRenamedFiles(names, text);
      return renamed === text ? [] : [[one.column, renamed]];
    });
    if (changes.length > 0) await updateRow(uid, id, Object.fromEntries(changes));
  }
}

/**
 * Texts that stay can show a file that gets new contents, and so a new name: those of submissions,
 * of shared entries, and of a library's tenants. Call this once the replaced rows are cleared. The
 * function that it returns updates those texts, once the files have their new names.
 */
export async function watchKeptTexts({ changed }: FileSwap): Promise<() => Promise<void>> {
  const ids = changed.map(({ id }) => id);
  const records = await recordsOf(ids, 1);
  return async () => {
    if (records.length === 0) return;
    const names: FileNames = { placed: new Map(), renamed: new Map() };
    for (const batch of batches(changed)) {
      const files = await readValues(
        FILE,
        batch.map(({ id }) => id)
      );
      for (const [at, { hash }] of batch.entries()) redirect(names, hash, files[at]);
    }
    for (const entries of batches<RowKey>(records.map(entryOf))) {
      const parts = await partsOf(entries, (uid) => textAttributes(uid).length > 0);
      for (const { uid, ids: rows } of idsByModel(parts)) await rewrite(names, uid, rows);
    }
    for (const record of records) {
      const end = names.renamed.get(record.name_end);
      if (end) await run(textFiles().where(record).update({ name_end: end }));
    }
  };
}
