import { FILE } from '../../../common/uids';
import { inBatches } from '../../../core/ownership/versions';
import { dialect, from, quote, tableOf } from '../../../strapi/database/sql';
import { deleteStored, storeRows, writeStored } from '../../../strapi/database/store';
import { randomEndOf } from './file-names';

// A tenant's file can outlast the tenant or its own row: a purge keeps a file that a shared entry
// uses, and the Document Service deletes only a file's row. Such a file is marked as withheld, so
// that it is not taken for one of the platform's.

const markOf = (hash: string): string => `withheld_${randomEndOf(hash) ?? hash.slice(-100)}`;

/**
 * SQL that tests whether the file under this alias is withheld. It tries each suffix length that
 * `markOf` uses.
 */
export function isWithheldSql(alias: string): string {
  const hash = quote(`${alias}.hash`);
  const marks = [10, 32, 100].map((length) =>
    dialect() === 'sqlite'
      ? `'withheld_' || substr(${hash}, -${length})`
      : `concat('withheld_', right(${hash}, ${length}))`
  );
  return `exists (${storeRows()
    .select('name')
    .whereRaw(`name in (${marks.join(', ')})`)
    .toQuery()})`;
}

const hashesOf = (ids: number[]): Promise<Array<{ id: number; hash: string }>> =>
  inBatches(ids, (batch) =>
    from(tableOf(FILE)).select('id', 'hash').whereIn('id', batch).whereNotNull('hash')
  );

export async function withhold(ids: number[]): Promise<void> {
  for (const { hash } of await hashesOf(ids)) await writeStored(markOf(hash), true);
}

/** Call once a withheld file's contents are deleted. */
export const forgetWithheld = (hash: string): Promise<void> => deleteStored(markOf(hash));

export async function withheldHashes(hashes: string[]): Promise<string[]> {
  const marks = new Set(
    await inBatches<string, string>(hashes.map(markOf), (batch) =>
      storeRows().whereIn('name', batch).pluck('name')
    )
  );
  return hashes.filter((hash) => marks.has(markOf(hash)));
}

export async function withoutWithheld(ids: number[]): Promise<number[]> {
  const files = await hashesOf(ids);
  const withheld = new Set(await withheldHashes(files.map(({ hash }) => hash)));
  return files.filter(({ hash }) => !withheld.has(hash)).map(({ id }) => id);
}
