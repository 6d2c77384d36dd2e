import { batches } from '../../../common/collections';
import { dialect, from, type Query, raw, run } from '../sql';
import { isTaken, takeMissing } from './taken';

const MODES = ['use', 'change', 'replace'] as const;

/**
 * What a transaction will do with a row. `use` is for linking to it, which many transactions can do
 * at once. `change` blocks other changes. `replace` is for deleting the row or changing its owning
 * group, and blocks everything. In MySQL `change` also blocks `use`, as its foreign keys do anyway.
 */
export type LockMode = (typeof MODES)[number];

function withLock(rows: Query, mode: LockMode): Query {
  if (dialect() !== 'postgres') return mode === 'use' ? rows.forShare() : rows.forUpdate();
  if (mode === 'use') return rows.forKeyShare();
  return mode === 'change' ? rows.forNoKeyUpdate() : rows.forUpdate();
}

/** Forces the index in MySQL, which would scan a small table and wait for each locked row in it. */
const byPrimaryKey = (table: string): Query =>
  dialect() === 'postgres'
    ? from(table)
    : from(table).from(raw('?? force index (primary)', [table]));

/** Locks rows until the transaction ends. Returns true if it took a new lock. */
export const lockRows = (
  table: string,
  ids: Iterable<number | null>,
  mode: LockMode
): Promise<boolean> =>
  takeMissing({ kind: table, strength: MODES.indexOf(mode) }, ids, async (missing) => {
    for (const batch of batches(missing))
      await run(
        withLock(byPrimaryKey(table).whereIn('id', batch).select('id').orderBy('id'), mode)
      );
  });

/** Whether the current transaction has locked a row at least this strongly. */
export const isRowLocked = (table: string, id: number, mode: LockMode): boolean =>
  isTaken({ kind: table, strength: MODES.indexOf(mode) }, id);

export const strongest = (modes: LockMode[]): LockMode =>
  MODES.findLast((mode) => modes.includes(mode)) ?? 'use';
