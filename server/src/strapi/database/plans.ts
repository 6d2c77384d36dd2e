import { dialect, type Query, raw, run } from './sql';

const SETTINGS = {
  enable_seqscan: 'off',
  enable_bitmapscan: 'off',
  enable_hashjoin: 'off',
  enable_mergejoin: 'off',
  // With inflated cost estimates, JIT would compile each statement, which takes longer than running
  // it.
  jit: 'off',
};

const setLocally = (settings: string[][]): Promise<unknown> =>
  run(raw(settings.map(([name, value]) => `set local ${name} to ${value}`).join('; ')));

/**
 * Makes PostgreSQL use indexes during `work`. Without statistics, as after a restore, it would scan
 * whole tables for each batch. Call it within a transaction.
 */
export async function byIndexes<R>(work: () => Promise<R>): Promise<R> {
  if (dialect() !== 'postgres') return work();
  await setLocally(Object.entries(SETTINGS));
  const result = await work();
  await setLocally(Object.keys(SETTINGS).map((name) => [name, 'default']));
  return result;
}

interface Lookup {
  table: string;
  as: string;
  /** An indexed column of `table`. */
  column: string;
  equals: string;
  optional?: boolean;
}

/** Joins tables with one index lookup per row, whatever PostgreSQL's planner estimates. */
export const withLookups = (query: Query, lookups: Lookup[]): Query =>
  lookups.reduce((joined, { table, as, column, equals, optional }) => {
    const kind = optional ? 'left join' : 'join';
    if (dialect() !== 'postgres')
      return joined.joinRaw(`${kind} ?? as ?? on ?? = ??`, [table, as, `${as}.${column}`, equals]);
    // `offset 0` stops the planner from flattening the subquery into a join of its own choice.
    return joined.joinRaw(
      `${kind} lateral (select * from ?? where ?? = ?? offset 0) as ?? on true`,
      [table, column, equals, as]
    );
  }, query);
