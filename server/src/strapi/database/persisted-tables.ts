import { internals } from '../host/host';
import { tableOf } from './sql';
import { readStored, writeStored } from './store';
import { hasTable } from './tables';

// Strapi's schema sync never drops the tables that are listed in one row of the core store. Tools
// that sync configuration delete and overwrite that row, so the plugin also lists its tables in its
// own store.

const CORE_STORE = 'strapi::core-store';
const LIST = { type: 'core', key: 'persisted_tables' };
const ROW_KEY = `${LIST.type}_${LIST.key}`;

interface PersistedTable {
  name: string;
  /** Strapi drops the table when it drops one of these. */
  dependsOn?: Array<{ name: string }>;
}

/** An item of Strapi's list is an object with a `name`, or just the name. */
function missingFrom(listed: any[], tables: PersistedTable[]): PersistedTable[] {
  const names = new Set(listed.map((table) => table.name ?? table));
  return tables.filter(({ name }) => !names.has(name) && names.add(name));
}

const ownTables = async (): Promise<PersistedTable[]> => (await readStored('tables')) ?? [];

/** Adds the plugin's tables to Strapi's list again, if they are missing from it. */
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

/**
 * Keeps Strapi's schema sync from dropping tables while the plugin or an option is switched off.
 */
export async function persistTables(tables: PersistedTable[]): Promise<void> {
  const own = await ownTables();
  const added = missingFrom(own, tables);
  if (added.length > 0) await writeStored('tables', [...own, ...added]);
  await completeList();
}

/**
 * Repairs the list as soon as it is changed, because the next start may be without the plugin. It
 * ignores `deleteMany`, which `strapi import` calls before it writes its own list.
 */
export function guardPersistedTables(): void {
  const repair = async ({ result }: any): Promise<void> => {
    if (result?.key === ROW_KEY) await completeList();
  };
  internals().db.lifecycles.subscribe({
    models: [CORE_STORE],
    afterUpdate: repair,
    afterDelete: repair,
  });
}
