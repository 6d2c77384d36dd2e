import { internals } from '../app/host';

export const hasTable = (table: string): Promise<boolean> =>
  internals().db.getSchemaConnection().hasTable(table);

interface PersistedTable {
  name: string;
  /** The table goes when one of these does. */
  dependsOn?: Array<{ name: string }>;
}

/** Keeps Strapi's schema sync from dropping tables while the plugin or an option is switched off. */
export async function persistTables(tables: PersistedTable[]): Promise<void> {
  const { store } = internals();
  const key = { type: 'core', key: 'persisted_tables' };
  const listed: any[] = (await store.get(key)) ?? [];
  const names = new Set(listed.map((table) => table.name ?? table));
  const missing = tables.filter(({ name }) => !names.has(name) && names.add(name));
  if (missing.length > 0) await store.set({ ...key, value: [...listed, ...missing] });
}
