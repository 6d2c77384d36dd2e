import { batches } from '../../../common/collections';
import { dialect, from, type Query, raw, run } from '../sql';
import { isTaken, takeMissing } from './held';

const HOLDS = ['use', 'change', 'replace'] as const;

/**
 * What a transaction does with a row. To `use` it is to link to it, which any number can at once.
 * To `change` it excludes other changes. To `replace` it is to delete it or to give it another
 * owner, and excludes all. In MySQL a change excludes uses too, as its foreign keys do anyway.
 */
export type Hold = (typeof HOLDS)[number];

export function holding(rows: Query, hold: Hold): Query {
  if (dialect() !== 'postgres') return hold === 'use' ? rows.forShare() : rows.forUpdate();
  if (hold === 'use') return rows.forKeyShare();
  return hold === 'change' ? rows.forNoKeyUpdate() : rows.forUpdate();
}

/** MySQL would scan a small table, and wait for each locked row that it passes. */
const byPrimaryKey = (table: string): Query =>
  dialect() === 'postgres'
    ? from(table)
    : from(table).from(raw('?? force index (primary)', [table]));

/** Holds rows until the transaction ends. Tells whether it took a new lock. */
export const lockRows = (
  table: string,
  ids: Iterable<number | null>,
  hold: Hold
): Promise<boolean> =>
  takeMissing({ kind: table, strength: HOLDS.indexOf(hold) }, ids, async (missing) => {
    for (const batch of batches(missing))
      await run(holding(byPrimaryKey(table).whereIn('id', batch).select('id').orderBy('id'), hold));
  });

/** Whether the current transaction has locked a row at least this strongly. */
export const isRowLocked = (table: string, id: number, hold: Hold): boolean =>
  isTaken({ kind: table, strength: HOLDS.indexOf(hold) }, id);

export const strongest = (holds: Hold[]): Hold =>
  HOLDS.findLast((hold) => holds.includes(hold)) ?? 'use';
