import type { Knex } from 'knex';
import memoize from 'lodash/memoize.js';

import { createSlot } from '../host/context';
import { host, internals, perApp } from '../host/host';
import { asChecked } from './marks';
import { assertNotAbandoned, join, openWork } from './work';

export type Transaction = Knex.Transaction;
export type Query = Knex.QueryBuilder;

/** A transaction that was passed as an argument, which Strapi's own context does not know of. */
const passed = createSlot<Transaction>();

export const withTransaction = <R>(transaction: Transaction | undefined, fn: () => R): R =>
  transaction ? passed.run(transaction, fn) : fn();

/** Ignores a finished transaction, which code started by its commit still finds in the slot. */
export function passedTransaction(): Transaction | undefined {
  const transaction = passed.get();
  return transaction?.isCompleted() ? undefined : transaction;
}

export const inTransaction = (): boolean =>
  host().db.inTransaction() || passedTransaction() !== undefined;

export async function currentTransaction(): Promise<Transaction | undefined> {
  const { db } = host();
  if (!db.inTransaction()) return passedTransaction();
  return openWork()?.transaction ?? (await db.transaction()).get();
}

export const dialect = (): 'postgres' | 'mysql' | 'sqlite' => internals().db.dialect.client;

export const tableOf = (uid: string): string => host().db.metadata.get(uid).tableName;

/** A plain knex query. It is neither scoped nor in a transaction until `run` executes it. */
export const from = (table: string): Query => internals().db.getConnection(table);

export const fromQuery = (query: Query, alias: string): Query =>
  internals().db.connection.from(query.as(alias));

/** Values for `?`, or for `:name`. */
export type Bindings = readonly unknown[] | Record<string, unknown>;

export const raw = (sql: string, bindings: Bindings = []): Knex.Raw =>
  internals().db.connection.raw(sql, bindings);

/** Whether this is MySQL itself. Strapi's dialect `mysql` also stands for MariaDB. */
export const isMysql = (db: any = internals().db): boolean => db.dialect.info?.database === 'MYSQL';

/**
 * MySQL types every computed integer, such as `min(id)`, as a BIGINT, which Strapi has the driver
 * return as a string. An id that is read so would equal no other.
 */
function integersAsNumbers(field: { type: string }, next: () => unknown): unknown {
  const value = client().connectionSettings.typeCast(field, next);
  return field.type === 'LONGLONG' && value !== null && Number.isSafeInteger(Number(value))
    ? Number(value)
    : value;
}

/** Executes a query within the current transaction, if there is one. */
export const run = <T>(query: Query | Knex.Raw): Promise<T> =>
  join(async () => {
    assertNotAbandoned();
    const transaction = await currentTransaction();
    if (transaction) query.transacting(transaction);
    if (dialect() === 'mysql') query.options({ typeCast: integersAsNumbers });
    return (await asChecked(query)) as T;
  });

/**
 * Runs SQL without bindings. Question marks are escaped, so that knex takes none as a placeholder.
 */
export const execute = (sql: string): Promise<void> =>
  run(internals().db.connection.raw(sql.replace(/\?/g, '\\?')));

/** The rows of a hand-written statement, which each driver returns in a shape of its own. */
export async function selectRows<Row>(sql: string, bindings: Bindings): Promise<Row[]> {
  const result = await run<any>(raw(sql, bindings));
  if (dialect() === 'postgres') return result.rows;
  return dialect() === 'mysql' ? result[0] : result;
}

export async function countOf(query: Query, distinctColumn?: string): Promise<number> {
  const counting = distinctColumn
    ? query.countDistinct({ total: distinctColumn })
    : query.count({ total: '*' });
  const [{ total }] = await run<Array<{ total: number | string }>>(counting);
  return Number(total);
}

const client = perApp((): any => internals().db.connection.client);

/** How many milliseconds the app lets a query wait for a connection. The default is knex's. */
export const connectionTimeout = (): number => client().config.acquireConnectionTimeout || 60_000;

export const poolSize = (): number => client().pool.max;

const quoted = perApp(() => memoize((name: string): string => client().wrapIdentifier(name)));

/** Quotes a table, a column or `alias.column`. */
export const quote = (identifier: string): string => identifier.split('.').map(quoted()).join('.');

/** Quotes a name from a schema, such as a uid. Never use it for what a caller sent. */
export const literal = (name: string): string => raw('?', [name]).toQuery();

export const TRUE = '1 = 1';
export const FALSE = '1 = 0';

/** Ids are written into the statement, since ten thousand of them exceed some parameter limits. */
export function isAmong(column: string, ids: readonly number[]): string {
  if (!ids.every(Number.isSafeInteger)) throw new TypeError(`Not all ids for ${column} are whole.`);
  return ids.length === 0 ? FALSE : `${quote(column)} in (${ids.join(',')})`;
}

/** `isAmong` for codes, such as those of locales. Any other text matches nothing. */
export function isAmongCodes(column: string, codes: readonly string[]): string {
  const literals = codes.filter((code) => /^[\w-]+$/.test(code)).map((code) => `'${code}'`);
  return literals.length === 0 ? FALSE : `${quote(column)} in (${literals.join(',')})`;
}

export function anyOf(conditions: string[]): string {
  const possible = conditions.filter((condition) => condition !== FALSE);
  return possible.length === 0 ? FALSE : `((${possible.join(') or (')}))`;
}

/**
 * The same condition, which PostgreSQL's planner expects nearly every row to meet. It takes
 * conditions as independent, so with the tenant's on each table of a join it would expect one row,
 * and choose plans whose time grows with the square of the real number. No index can serve it.
 */
export const withoutEstimate = (condition: string): string =>
  dialect() === 'postgres' && condition !== FALSE
    ? `nullif((${condition}), false) is not null`
    : `(${condition})`;
