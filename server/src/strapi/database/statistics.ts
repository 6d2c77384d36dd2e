import { dialect, raw, run } from './sql';

const FIRST_REFRESH = 1000;
const GROWTH = 8;

/** Call after adding `rows` to a table. */
export type NoteGrowth = (table: string, rows: number) => Promise<void>;

/**
 * Keeps PostgreSQL's statistics up to date during a long write, whose rows autovacuum has not seen.
 * If PostgreSQL believes that a table is empty, it scans the whole table for each foreign key
 * check.
 */
export function statisticsKeeper(): NoteGrowth {
  const tables = new Map<string, { added: number; due: number }>();
  return async (table, rows) => {
    if (dialect() !== 'postgres') return;
    const growth = tables.get(table) ?? { added: 0, due: FIRST_REFRESH };
    tables.set(table, growth);
    growth.added += rows;
    if (growth.added < growth.due) return;
    growth.due = growth.added * GROWTH;
    // ANALYZE keeps its lock until the transaction ends, and one import must not wait for
    // another's.
    await run(raw('analyze (skip_locked) ??', [table]));
  };
}
