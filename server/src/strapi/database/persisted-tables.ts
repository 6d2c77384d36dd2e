import { internals } from '../host/host';
import { tableOf } from './sql';
import { readStored, writeStored } from './store';
import { hasTable } from './tables';

// Strapi's schema sync spares the tables that a row of the core store lists. Tools that sync
// configuration delete and overwrite that row, so the plugin keeps its part in its own store too.

const CORE_STORE = 'strapi::core-store';
const LIST = { type: 'core', key: 'persisted_tables' };
const ROW_KEY = `${LIST.type}_${LIST.key}`;

interface PersistedTable {
  name: string;
  /** The table goes when one of these does. */
  dependsOn?: Array<{ name: string }>;
}

/** Strapi also lists a table by its bare name. */
function missingFrom(listed: any[], tables: PersistedTable[]): PersistedTable[] {
  const names = new Set(listed.map((table) => table.name ?? table));
  return tables.filter(({ name }) => !names.has(name) && names.add(name));
}

const ownTables = async (): Promise<PersistedTable[]> => (await readStored('tables')) ?? [];

/** Puts those of the plugin's tables back on Strapi's list that it lacks. */
export async function restorePersistedTables(): Promise<void> {
  if (!(await hasTable(tableOf(CORE_STORE)))) return;
  await completeList();
}

async function completeList(): Promise<void> {
  const { store } = internals();
  const listed: any[] = (await store.get(LIST)) ?? [];
  const missing = missingFrom(listed, await ownTables());
  if (missing.length > 0) await store.set({ ...LIST, value: [...listed, ...missing] });
}

/** Keeps Strapi's schema sync from dropping tables while the plugin or an option is switched off. */
export async function persistTables(tables: PersistedTable[]): Promise<void> {
  const own = await ownTables();
  const added = missingFrom(own, tables);
  if (added.length > 0) await writeStored('tables', [...own, ...added]);
  await completeList();
}

/**
 * Mends the list at once, because the next start may be one without the plugin. Not after a
 * `deleteMany`, with which `strapi import` makes room for the list that it brings.
 */
export function guardPersistedTables(): void {
  const mend = async ({ result }: any): Promise<void> => {
    if (result?.key === ROW_KEY) await completeList();
  };
  internals().db.lifecycles.subscribe({
    models: [CORE_STORE],
    afterUpdate: mend,
    afterDelete: mend,
  });
}
