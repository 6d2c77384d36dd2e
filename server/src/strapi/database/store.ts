import { PLUGIN_ID } from '../../common/uids';
import { internals } from '../host/host';
import { from, type Query, run, tableOf } from './sql';
import { hasTable } from './tables';

// Strapi's core store is not safe for what the plugin relies on: tools that sync configuration
// delete its rows, and copy them between environments.

/** This name never gets the table prefix, because the table records which prefix is in use. */
export const STORE = 'tenancy_store';

export const storeRows = (): Query => from(STORE);

export async function readStored<Value>(name: string): Promise<Value | undefined> {
  const [json] = await run<string[]>(storeRows().where({ name }).pluck('value'));
  return json === undefined ? undefined : JSON.parse(json);
}

export const writeStored = (name: string, value: unknown): Promise<void> =>
  run(
    storeRows()
      .insert({ name, value: JSON.stringify(value) })
      .onConflict('name')
      .merge()
  );

export const deleteStored = (name: string): Promise<void> =>
  run(storeRows().where({ name }).delete());

/**
 * Database layout 1 kept these values in the core store. Any that turn up there later are copies.
 */
async function leaveCoreStore(): Promise<void> {
  const table = tableOf('strapi::core-store');
  if (await readStored('layout')) return;
  if (!(await hasTable(table))) return writeStored('layout', 2);
  const prefix = `plugin_${PLUGIN_ID}_`;
  const rows = await run<Array<{ key: string; value: string }>>(
    from(table).where('key', 'like', `${prefix}%`)
  );
  const own = rows.filter(({ key }) =>
    /^(state|keepsakes|purge_.+)$/.test(key.slice(prefix.length))
  );
  for (const { key, value } of own) await writeStored(key.slice(prefix.length), JSON.parse(value));
  await writeStored('layout', 2);
  for (const { key } of own) await run(from(table).where({ key }).delete());
}

export function defineStore(table: any): void {
  table.string('name', 191).primary();
  table.text('value', 'longtext').notNullable();
}

/** Call at start-up, before the schema sync, which leaves a table that it does not know alone. */
export async function openStore(): Promise<void> {
  if (!(await hasTable(STORE)))
    await internals().db.getSchemaConnection().createTable(STORE, defineStore);
  await leaveCoreStore();
}
