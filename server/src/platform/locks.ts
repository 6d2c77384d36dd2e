import { ORGANIZATION, PLUGIN_ID } from '../domain/uids';
import { host } from './host';
import {
  currentTransaction,
  dialect,
  from,
  type Query,
  run,
  tableOf,
  type Transaction,
} from './sql';
import { onUndo } from './transactions';

const APP_LOCK = { type: 'plugin', name: PLUGIN_ID, key: 'lock' };
const APP_LOCK_KEY = `${APP_LOCK.type}_${APP_LOCK.name}_${APP_LOCK.key}`;

type Key = number | 'app';

const held = new WeakMap<Transaction, Set<Key>>();

// Rolling back to a savepoint releases the locks taken since.
onUndo((transaction) => held.delete(transaction));

/** Locks those of `keys` that the transaction does not hold yet, and tells whether there were any. */
async function lockRows(keys: Key[], rowsOf: (missing: Key[]) => Query): Promise<boolean> {
  // Strapi gives SQLite one connection, so its transactions already take turns.
  if (dialect() === 'sqlite' || keys.length === 0) return false;
  const transaction = await currentTransaction();
  if (!transaction) throw new Error('A lock needs a transaction: call it within atomically().');
  const own = held.get(transaction) ?? new Set<Key>();
  const missing = keys.filter((key) => !own.has(key));
  if (missing.length === 0) return false;
  // In id order, so that two transactions never wait for each other within one statement.
  const rows = rowsOf(missing).select('id').orderBy('id');
  // FOR UPDATE would also block PostgreSQL's foreign key checks against the row.
  await run(dialect() === 'postgres' ? rows.forNoKeyUpdate() : rows.forUpdate());
  for (const key of missing) own.add(key);
  held.set(transaction, own);
  return true;
}

/**
 * Makes writes to these organizations take turns, across all instances, until the transaction ends.
 * Tells whether it took a new lock, in which case anything read before may have changed.
 */
export const lockOrganizations = (ids: Iterable<number | null>): Promise<boolean> =>
  lockRows(
    [...new Set(ids)].filter((id) => id !== null),
    (missing) => from(tableOf(ORGANIZATION)).whereIn('id', missing)
  );

/** Reads rows with their organizations locked, so that they stay as read. */
export async function readLocked<Row extends { organization: number | null }>(
  read: () => Promise<Row[]>
): Promise<Row[]> {
  for (;;) {
    const rows = await read();
    if (!(await lockOrganizations(rows.map((row) => row.organization)))) return rows;
  }
}

/** For rules that span organizations, such as unique slugs. Take it before any organization's. */
export async function lockApp(): Promise<void> {
  await lockRows(['app'], () => from(tableOf('strapi::core-store')).where({ key: APP_LOCK_KEY }));
}

export async function createAppLock(): Promise<void> {
  const { store } = host();
  if (!(await store.get(APP_LOCK))) await store.set({ ...APP_LOCK, value: true });
}
