import { createHash } from 'node:crypto';

import { batches } from '../../../common/collections';
import { internals } from '../../host/host';
import { dialect, from, run } from '../sql';
import { hasTable } from '../tables';
import { needsLocks, takeMissing } from './taken';

// Rows that exist only to be locked, for what has no row of its own. Any number can be held at
// once, unlike PostgreSQL's advisory locks, and MySQL finds deadlocks among them, unlike its named ones.

const TABLE = 'tenancy_locks';

/** Values share this many slots of an organization, which bounds the table. Slot 0 is not a value's. */
const VALUE_SLOTS = 65_535;

interface Slot {
  organization: number;
  slot: number;
}

/** Creates the rows that are missing. Only MySQL has the `shared` kind. */
export async function lockSlots(slots: Slot[], { shared = false } = {}): Promise<void> {
  for (const batch of batches(slots)) {
    const insert = from(TABLE).insert(batch).onConflict(['organization', 'slot']);
    const locking = shared ? insert.ignore() : insert.merge(['slot']);
    // It locks the row all the same, and writes no new version of it.
    await run(dialect() === 'postgres' ? locking.whereRaw('false') : locking);
  }
}

const slotOf = (name: string): number =>
  1 + (createHash('sha1').update(name).digest().readUInt32BE() % VALUE_SLOTS);

/** Makes those who claim one of these names in an organization, or in none, take turns. */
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
