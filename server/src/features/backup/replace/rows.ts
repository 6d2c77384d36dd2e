import { isDeepStrictEqual } from 'node:util';

import omit from 'lodash/omit.js';
import pick from 'lodash/pick.js';

import { batches } from '../../../common/collections';
import { FILE, FOLDER, ORGANIZATION } from '../../../common/uids';
import { from, run, tableOf } from '../../../strapi/database/sql';
import {
  readValues,
  updateRow,
  valueColumnsOf,
  type Values,
} from '../../../strapi/database/table-rows';
import { schemaOf } from '../../../strapi/host/host';
import type { ArchivedRow } from '../archive/format';
import { placeFile, takenHashes } from '../import/files';
import { columnValues, restoreMarks } from '../import/rows';
import { valueOf } from '../import/values';
import { contains } from '../reader/ids';
import { type FileSwap, keepContents } from './files';
import { isSiteAttribute } from './rules';
import type { Swap } from './swap';

// A row that both sides have is updated in place. It keeps its id, so every link that the archive
// knows nothing of still leads to it, and it keeps the values that no archive holds, like passwords.

/** Empties the columns that the database itself keeps unique, so that rows can trade values. */
export async function freeUniqueValues({ load }: Swap): Promise<void> {
  for (const [uid, all] of load.updated) {
    const columns = valueColumnsOf(uid).filter(({ attribute }) => {
      const { column } = (schemaOf(uid)?.attributes[attribute] ?? {}) as { column?: Values };
      const isArchived = Object.hasOwn(load.manifest.models[uid]?.attributes ?? {}, attribute);
      return column?.unique && !column.notNullable && isArchived && uid !== ORGANIZATION;
    });
    const empty = Object.fromEntries(columns.map(({ column }) => [column, null]));
    for (const ids of columns.length > 0 ? batches(all) : [])
      await run(from(tableOf(uid)).whereIn('id', ids).update(empty));
  }
}

async function prepared(
  { load }: Swap,
  files: FileSwap,
  uid: string,
  pairs: Array<{ id: number; row: ArchivedRow }>,
  stored: Values[]
): Promise<ArchivedRow[]> {
  const rows = pairs.map(({ row }) => row);
  if (uid === ORGANIZATION)
    return rows.map((row) => pick(row, Object.keys(row).filter(isSiteAttribute)));
  // A folder keeps its `pathId`, and gets a path again once its parent is known.
  if (uid === FOLDER) return rows.map((row) => ({ ...omit(row, 'pathId'), path: null }));
  if (uid !== FILE) return rows;
  // The hashes of the old contents count as taken, although their rows may have new ones by now.
  const taken = new Set([...(await takenHashes(rows)), ...files.changed.map(({ hash }) => hash)]);
  return pairs.map(({ id, row }, at) =>
    files.same.has(id)
      ? keepContents(load, row, stored[at])
      : { previewUrl: null, provider_metadata: null, ...placeFile(load, row, taken) }
  );
}

export async function takeRows(
  swap: Swap,
  files: FileSwap,
  uid: string,
  items: ArchivedRow[]
): Promise<Array<number | undefined>> {
  const { load } = swap;
  const first = load.ids.get(uid)?.length ?? 0;
  const counterparts = swap.counterparts.get(uid)?.slice(first, first + items.length) ?? [];
  const pairs = counterparts
    .flatMap((id, at) => (id && contains(load.updated, uid, id) ? { id, row: items[at] } : []))
    .sort((a, b) => a.id - b.id);
  if (pairs.length === 0) return counterparts;

  const ids = pairs.map(({ id }) => id);
  const stored = await readValues(uid, ids);
  const rows = await prepared(swap, files, uid, pairs, stored);
  const columns = valueColumnsOf(uid);
  for (const [at, values] of columnValues(load, uid, rows).entries()) {
    const changed = columns.filter(
      (one) =>
        Object.hasOwn(rows[at], one.attribute) &&
        !isDeepStrictEqual(values[one.column], valueOf(uid, stored[at], one))
    );
    const names = changed.map(({ column }) => column);
    if (names.length > 0) await updateRow(uid, ids[at], pick(values, names));
  }
  await restoreMarks(load, uid, ids, rows);
  return counterparts;
}
