import { batches } from '../../../common/collections';
import { perApp } from '../../host/host';
import { type Index, indexName, isIndexMissing } from '../indexes';
import { runPrepared } from '../prepared';
import { dialect, from, fromQuery, quote, run } from '../sql';
import { isTaken, takeMissing } from './taken';

const MODES = ['use', 'change', 'replace'] as const;

/**
 * What a transaction will do with a row. `use` is for linking to it, which many transactions can do
 * at once. `change` blocks other changes. `replace` is for deleting the row or changing its owning
 * group, and blocks everything. In MySQL `change` also blocks `use`, as its foreign keys do anyway,
 * unless the transaction uses the row already.
 */
export type LockMode = (typeof MODES)[number];

const POSTGRES_LOCKS = { use: 'key share', change: 'no key update', replace: 'update' };

const tablesWithLockIndex = perApp(() => new Set<string>());

const lockIndexOf = (table: string): Index => ({ table, columns: ['document_id'] });

/**
 * The indexes through which MySQL locks the rows of these tables. It has no lock that keeps a row
 * from being deleted and still lets it change, as PostgreSQL's FOR KEY SHARE does. A shared lock on
 * an entry of this index comes to the same, because an update by id neither reads nor changes it.
 */
export function lockIndexes(tables: string[]): Index[] {
  if (dialect() !== 'mysql') return [];
  for (const table of tables) tablesWithLockIndex().add(table);
  return tables.map(lockIndexOf);
}

/**
 * MySQL would scan a small table or index, and wait for each locked row in it. So it is told the
 * index, and looks up each row by itself.
 */
function lockInMysql(table: string, ids: number[], mode: LockMode): Promise<unknown> {
  const rows = from(table).whereIn('id', ids).select('id').orderBy('id');
  const index = lockIndexOf(table);
  // A hook that changes a row which its write links to must not wait for others who link to it.
  const isUpgrade = mode === 'change' && ids.every((id) => isRowLocked(table, id, 'use'));
  const byDocument = !isUpgrade && tablesWithLockIndex().has(table) && !isIndexMissing(index);
  // With a limit, the subquery runs first and takes no locks.
  const wanted = rows.select(byDocument ? ['document_id'] : []).limit(ids.length);
  const lookUp = byDocument
    ? `(${indexName(index)}) on locked.document_id = wanted.document_id and locked.id = wanted.id`
    : '(primary) on locked.id = wanted.id';
  const locked = fromQuery(wanted, 'wanted')
    .joinRaw(`straight_join ?? as locked force index ${lookUp}`, [table])
    .select('locked.id');
  return run(mode === 'use' ? locked.forShare() : locked.forUpdate());
}

const lockInPostgres = (table: string, ids: number[], mode: LockMode): Promise<unknown> =>
  runPrepared(
    `select "id" from ${quote(table)} where id = any(?::int[]) order by id for ${POSTGRES_LOCKS[mode]}`,
    [ids]
  );

/** Locks rows until the transaction ends. Returns true if it took a new lock. */
export const lockRows = (
  table: string,
  ids: Iterable<number | null>,
  mode: LockMode
): Promise<boolean> =>
  takeMissing({ kind: table, strength: MODES.indexOf(mode) }, ids, async (missing) => {
    const lock = dialect() === 'postgres' ? lockInPostgres : lockInMysql;
    for (const batch of batches(missing)) await lock(table, batch, mode);
  });

/** Whether the current transaction has locked a row at least this strongly. */
export const isRowLocked = (table: string, id: number, mode: LockMode): boolean =>
  isTaken({ kind: table, strength: MODES.indexOf(mode) }, id);

export const strongest = (modes: LockMode[]): LockMode =>
  MODES.findLast((mode) => modes.includes(mode)) ?? 'use';
