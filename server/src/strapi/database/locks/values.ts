import { createHash } from 'node:crypto';

import { batches } from '../../../common/collections';
import { internals } from '../../host/host';
import { dialect, from, run } from '../sql';
import { hasTable } from '../tables';
import { needsLocks, takeMissing } from './taken';

// This table's rows exist only to be locked, for things that have no row of their own. A
// transaction can lock any number of them, unlike PostgreSQL's advisory locks, and MySQL detects
// deadlocks on them, unlike on its named locks.

const TABLE = 'tenancy_locks';

/**
 * Values are hashed into this many slots per organization, which limits the table's size. Slot 0 is
 * the lock of the organization itself.
 */
const VALUE_SLOTS = 65_535;

interface Slot {
  organization: number;
  slot: number;
}

/** Locks the slots, and inserts their rows if they are missing. `shared` works only in MySQL. */
export async function lockSlots(slots: Slot[], { shared = false } = {}): Promise<void> {
  for (const batch of batches(slots)) {
    const insert = from(TABLE).insert(batch).onConflict(['organization', 'slot']);
    const locking = shared ? insert.ignore() : insert.merge(['slot']);
    // With `where false`, PostgreSQL still locks the row, but writes no new version of it.
    await run(dialect() === 'postgres' ? locking.whereRaw('false') : locking);
  }
}

const slotOf = (name: string): number =>
  1 + (createHash('sha1').update(name).digest().readUInt32BE() % VALUE_SLOTS);

/**
 * Locks unique values in an organization, or in none, so that writes of the same value run one at a
 * time.
 */
export const lockValues = (organization: number | null, names: string[]): Promise<boolean> =>
  takeMissing({ kind: `name in ${organization}` }, names.map(slotOf), (slots) =>
    lockSlots(slots.map((slot) => ({ organization: organization ?? 0, slot })))
  );

export async function deleteSlots(organization: number): Promise<void> {
  if (needsLocks()) await run(from(TABLE).where({ organization }).delete());
}

/** Call at start-up, before the schema sync, which leaves a table that it does not know alone. */
export async function createSlotsTable(): Promise<void> {
  if (!needsLocks() || (await hasTable(TABLE))) return;
  await internals()
    .db.getSchemaConnection()
    .createTable(TABLE, (table: any) => {
      table.integer('organization').notNullable();
      table.integer('slot').notNullable();
      table.primary(['organization', 'slot']);
    });
}
