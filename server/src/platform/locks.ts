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

const held = new WeakMap<Transaction, Set<number | 'app'>>();

// Rolling back to a savepoint releases the locks taken since.
onUndo((transaction) => held.delete(transaction));

async function lockRows(key: number | 'app', rows: Query): Promise<boolean> {
  // Strapi gives SQLite one connection, so its transactions already take turns.
  if (dialect() === 'sqlite') return false;
  const transaction = await currentTransaction();
  if (!transaction) throw new Error('A lock needs a transaction: call it within atomically().');
  if (held.get(transaction)?.has(key)) return false;
  // FOR UPDATE would also block PostgreSQL's foreign key checks against the row.
  await run(
    dialect() === 'postgres' ? rows.select('id').forNoKeyUpdate() : rows.select('id').forUpdate()
  );
  held.set(transaction, (held.get(transaction) ?? new Set<number | 'app'>()).add(key));
  return true;
}

/**
 * Makes writes to these organizations take turns, across all instances, until the transaction ends.
 * Tells whether it took a new lock, in which case anything read before may have changed.
 */
export async function lockOrganizations(ids: Iterable<number | null>): Promise<boolean> {
  let taken = false;
  const ordered = [...new Set(ids)].filter((id) => id !== null).sort((a, b) => a - b);
  for (const id of ordered) {
    if (await lockRows(id, from(tableOf(ORGANIZATION)).where({ id }))) taken = true;
  }
  return taken;
}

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
  await lockRows('app', from(tableOf('strapi::core-store')).where({ key: APP_LOCK_KEY }));
}

export async function createAppLock(): Promise<void> {
  const { store } = host();
  if (!(await store.get(APP_LOCK))) await store.set({ ...APP_LOCK, value: true });
}
