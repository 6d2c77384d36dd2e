import { ORGANIZATION, PLUGIN_ID } from '../../rules/uids';
import { host } from '../app/host';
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

/** The locks that span the app, each with the key of its row in Strapi's store. */
const APP_LOCKS = { app: 'lock', imports: 'import_lock' };

type Key = number | keyof typeof APP_LOCKS;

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

async function lockStoreRow(lock: keyof typeof APP_LOCKS): Promise<void> {
  const store = (): Query => from(tableOf('strapi::core-store'));
  const key = `plugin_${PLUGIN_ID}_${APP_LOCKS[lock]}`;
  // By id, because "key" has no index, and MySQL would wait for every locked row that it scans.
  const ids = await run<number[]>(store().where({ key }).pluck('id'));
  await lockRows([lock], () => store().whereIn('id', ids));
}

/** For rules that span organizations, such as unique slugs. Take it before any organization's. */
export const lockApp = (): Promise<void> => lockStoreRow('app');

/** Makes imports take turns, without holding up anything else. Take it before the app's. */
export const lockImports = (): Promise<void> => lockStoreRow('imports');

export async function createAppLock(): Promise<void> {
  const { store } = host();
  for (const key of Object.values(APP_LOCKS)) {
    const row = { type: 'plugin', name: PLUGIN_ID, key };
    if (!(await store.get(row))) await store.set({ ...row, value: true });
  }
}
