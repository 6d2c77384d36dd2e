import { createHash } from 'node:crypto';

import { host, internals } from '../app/host';
import { dialect, selectRows } from './sql';

/** An index that the plugin adds. Strapi's schema sync does not know of it, and leaves it alone. */
export interface Index {
  table: string;
  columns: string[];
  /** The field that it is for, if the option `indexes` can leave it out. */
  field?: string;
}

/** Names are unique per schema and at most 63 characters long. */
export const indexName = ({ table, columns }: Index): string =>
  `tenancy_${createHash('sha1')
    .update([table, ...columns].join())
    .digest('hex')
    .slice(0, 16)}_idx`;

const OWN_NAME = /^tenancy_[0-9a-f]{16}_idx$/;

const CATALOGUE = {
  postgres:
    'select tablename as on_table, indexname as name from pg_indexes where schemaname = current_schema()',
  mysql:
    'select distinct table_name as on_table, index_name as name from information_schema.statistics where table_schema = database()',
  sqlite: "select tbl_name as on_table, name from sqlite_master where type = 'index'",
};

/** The plugin's indexes in the database, each with its table. */
async function existingIndexes(): Promise<Map<string, string>> {
  const rows = await selectRows<{ on_table: string; name: string }>(CATALOGUE[dialect()], []);
  return new Map(
    rows.filter(({ name }) => OWN_NAME.test(name)).map((row) => [row.name, row.on_table])
  );
}

const alter = (table: string, change: (builder: any) => void): Promise<void> =>
  internals().db.getSchemaConnection().alterTable(table, change);

/** Call before the schema sync: an index can keep Strapi from dropping or retyping its column. */
export async function dropIndexesExcept(wanted: Index[]): Promise<void> {
  const names = new Set(wanted.map(indexName));
  for (const [name, table] of await existingIndexes()) {
    if (!names.has(name)) await alter(table, (builder) => builder.dropIndex([], name));
  }
}

const SLOW_MS = 2000;

/** The app is right without an index, so one that the database refuses does not stop it. */
async function create(index: Index): Promise<void> {
  const { log } = host();
  const what = `${index.table} (${index.columns.join(', ')})`;
  const progress = setInterval(() => log.info(`[tenancy] Still indexing ${what}`), SLOW_MS);
  try {
    await alter(index.table, (builder) => builder.index(index.columns, indexName(index)));
  } catch (error) {
    const other = index.field ? `, or leave "${index.field}" out with the option "indexes"` : '';
    log.warn(
      `[tenancy] ${what} has no index, which slows its lists: ${String(error)}. ` +
        `Fix the cause and start again${other}.`
    );
  } finally {
    clearInterval(progress);
  }
}

export async function createMissingIndexes(wanted: Index[]): Promise<void> {
  const existing = await existingIndexes();
  for (const [name, index] of new Map(wanted.map((one) => [indexName(one), one]))) {
    if (!existing.has(name)) await create(index);
  }
}
