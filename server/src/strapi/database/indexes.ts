import { createHash } from 'node:crypto';

import { host, internals, perApp } from '../host/host';
import { dialect, from, raw, run, selectRows } from './sql';

/** An index that the plugin adds. Strapi's schema sync does not know of it, and leaves it alone. */
export interface Index {
  table: string;
  columns: string[];
  /** The field that the index is for, if the option `indexes` can exclude it. */
  field?: string;
}

/** Names are unique per schema and at most 63 characters long. */
export const indexName = ({ table, columns }: Index): string =>
  `tenancy_${createHash('sha1')
    .update([table, ...columns].join())
    .digest('hex')
    .slice(0, 16)}_idx`;

const OWN_NAME = /^tenancy_[0-9a-f]{16}_idx$/;

/**
 * `usable` is false where PostgreSQL did not finish building an index, which it then never uses.
 */
const CATALOGUE = {
  postgres:
    'select t.relname as on_table, i.relname as name, indisvalid as usable from pg_index ' +
    'join pg_class i on i.oid = indexrelid join pg_class t on t.oid = indrelid ' +
    'join pg_namespace n on n.oid = t.relnamespace where n.nspname = current_schema()',
  mysql:
    'select distinct table_name as on_table, index_name as name, 1 as usable from information_schema.statistics where table_schema = database()',
  sqlite: "select tbl_name as on_table, name, 1 as usable from sqlite_master where type = 'index'",
};

interface Existing {
  on_table: string;
  name: string;
  usable: boolean | number;
}

const existingIndexes = async (): Promise<Existing[]> =>
  (await selectRows<Existing>(CATALOGUE[dialect()], [])).filter(({ name }) => OWN_NAME.test(name));

const alter = (table: string, change: (builder: any) => void): Promise<void> =>
  internals().db.getSchemaConnection().alterTable(table, change);

const SLOW_MS = 2000;

async function withProgress(doing: string, work: Promise<unknown>): Promise<void> {
  const progress = setInterval(() => host().log.info(`[tenancy] Still ${doing}`), SLOW_MS);
  await work.finally(() => clearInterval(progress));
}

const drop = ({ name, on_table: table }: Existing): Promise<void> =>
  withProgress(
    `dropping an index of ${table}`,
    dialect() === 'postgres'
      ? run(raw('drop index concurrently if exists ??', [name]))
      : alter(table, (builder) => builder.dropIndex([], name))
  );

/** Call before the schema sync: an index can keep Strapi from dropping or retyping its column. */
export async function dropIndexesExcept(wanted: Index[]): Promise<void> {
  const names = new Set(wanted.map(indexName));
  for (const index of await existingIndexes()) if (!names.has(index.name)) await drop(index);
}

/**
 * MariaDB allows writes while it builds an index. PostgreSQL does so only with CONCURRENTLY, which
 * waits for all older transactions, such as a backup's. For an empty table that wait is not worth
 * it.
 */
async function build(index: Index): Promise<void> {
  const { table, columns } = index;
  const isEmpty = async (): Promise<boolean> =>
    (await run<unknown[]>(from(table).select('id').limit(1))).length === 0;
  if (dialect() !== 'postgres' || (await isEmpty()))
    return alter(table, (builder) => builder.index(columns, indexName(index)));
  await run(raw('create index concurrently ?? on ?? (??)', [indexName(index), table, columns]));
}

const failed = perApp(() => new Set<string>());

/** Whether an index that the app asks for at start could not be built. */
export const isIndexMissing = (index: Index): boolean => failed().has(indexName(index));

/** The app works correctly without an index, so a failure only logs a warning. */
async function create(index: Index, leftover?: Existing): Promise<void> {
  const what = `${index.table} (${index.columns.join(', ')})`;
  try {
    if (leftover) await drop(leftover);
    await withProgress(`indexing ${what}`, build(index));
  } catch (error) {
    failed().add(indexName(index));
    const other = index.field ? `, or leave "${index.field}" out with the option "indexes"` : '';
    host().log.warn(
      `[tenancy] ${what} has no index, which slows its lists: ${String(error)}. ` +
        `Fix the cause and start again${other}.`
    );
  }
}

export async function createMissingIndexes(wanted: Index[]): Promise<void> {
  const existing = new Map((await existingIndexes()).map((one) => [one.name, one]));
  for (const [name, index] of new Map(wanted.map((one) => [indexName(one), one]))) {
    if (!existing.get(name)?.usable) await create(index, existing.get(name));
  }
}
