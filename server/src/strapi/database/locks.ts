import { ORGANIZATION } from '../../rules/uids';
import {
  currentTransaction,
  dialect,
  from,
  type Query,
  run,
  tableOf,
  type Transaction,
} from './sql';
import { readStored, storeRows, writeStored } from './store';
import { onUndo } from './transactions';

type AppLock = 'lock' | 'import_lock';

type Key = number | AppLock;

const held = new WeakMap<Transaction, Set<Key>>();

// Rolling back to a savepoint releases the locks taken since.
onUndo((transaction) => held.delete(transaction));

/** FOR UPDATE would also block PostgreSQL's foreign key checks against the row. */
const selectLocking = (rows: Query): Promise<unknown[]> =>
  run(dialect() === 'postgres' ? rows.forNoKeyUpdate() : rows.forUpdate());

/** Locks those of `keys` that the transaction does not hold yet, and tells whether there were any. */
async function lockRows(keys: Key[], lock: (missing: Key[]) => Promise<unknown>): Promise<boolean> {
  // Strapi gives SQLite one connection, so its transactions already take turns.
  if (dialect() === 'sqlite' || keys.length === 0) return false;
  const transaction = await currentTransaction();
  if (!transaction) throw new Error('A lock needs a transaction: call it within atomically().');
  const own = held.get(transaction) ?? new Set<Key>();
  const missing = keys.filter((key) => !own.has(key));
  if (missing.length === 0) return false;
  await lock(missing);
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
    // In id order, so that two transactions never wait for each other within one statement.
    (missing) =>
      selectLocking(from(tableOf(ORGANIZATION)).whereIn('id', missing).select('id').orderBy('id'))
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

async function lockStoreRow(name: AppLock): Promise<void> {
  await lockRows([name], async () => {
    const found = await selectLocking(storeRows().where({ name }).select('name'));
    // A row that is not there locks nothing. Writing it takes the same lock.
    if (found.length === 0) await writeStored(name, true);
  });
}

/** For rules that span organizations, such as unique slugs. Take it before any organization's. */
export const lockApp = (): Promise<void> => lockStoreRow('lock');

/** Makes imports take turns, without holding up anything else. Take it before the app's. */
export const lockImports = (): Promise<void> => lockStoreRow('import_lock');

/** In advance, because MySQL takes several who create one row at once for a deadlock. */
export async function createAppLocks(): Promise<void> {
  for (const name of ['lock', 'import_lock'] satisfies AppLock[])
    if (!(await readStored(name))) await writeStored(name, true);
}
