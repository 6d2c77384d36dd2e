import { createHash } from 'node:crypto';

import mapValues from 'lodash/mapValues.js';

import { internals } from '../host/host';
import type { Mark } from './marks';
import { type Bindings, currentTransaction, dialect, inTransaction, raw, selectRows } from './sql';
import { assertNotAbandoned, join } from './work';

/** "No such prepared statement" and "it exists already": a pooler has switched connections. */
const POOLER_CODES = ['26000', '42P05'];

let usable = true;

interface Prepared {
  name: string;
  /** With `?` for each value. */
  sql: string;
  /** The key in the bindings of each value. */
  keys: readonly unknown[];
}

/** This map stays small, because the statements are built from schemas and never from values. */
const statements = new Map<string, Prepared>();

function prepared(text: string, bindings: Bindings): Prepared {
  const known = statements.get(text);
  if (known) return known;
  const name = `tenancy_${createHash('sha1').update(text).digest('hex')}`;
  const ownKeys = Array.isArray(bindings)
    ? Object.keys(bindings)
    : mapValues(bindings, (_, key) => key);
  const { sql, bindings: keys } = raw(text, ownKeys).toSQL();
  statements.set(text, { name, sql, keys });
  return { name, sql, keys };
}

/** Goes to knex's client directly, because `knex.raw` would search the text for bindings each time. */
async function send<Row>(client: any, statement: Prepared, values: any): Promise<Row[]> {
  const { name, sql, keys } = statement;
  // A transaction could not try again after a pooler's error, so its statements have no name.
  const options = {
    name: client.transacting ? undefined : name,
    tenancy: 'checked' satisfies Mark,
  };
  const bindings = keys.map((key) => values[key as string]);
  const connection = await client.acquireConnection();
  try {
    return (await client.query(connection, { method: 'raw', sql, bindings, options })).response
      .rows;
  } finally {
    void client.releaseConnection(connection);
  }
}

/**
 * `selectRows` for a statement that runs on most requests, and whose text does not depend on its
 * values. On PostgreSQL knex compiles it once, and outside a transaction each connection keeps its
 * plan.
 */
export async function runPrepared<Row>(sql: string, bindings: Bindings): Promise<Row[]> {
  if (dialect() !== 'postgres') return selectRows(sql, bindings);
  const statement = prepared(sql, bindings);
  if (inTransaction())
    return join(async () => {
      assertNotAbandoned();
      const { client } = (await currentTransaction()) ?? internals().db.connection;
      return send(client, statement, bindings);
    });
  try {
    if (usable) return await send(internals().db.connection.client, statement, bindings);
  } catch (error: any) {
    if (!POOLER_CODES.includes(error?.code)) throw error;
    usable = false;
  }
  return selectRows(sql, bindings);
}

/** A test for one of these values, whose SQL on PostgreSQL is the same for any number of them. */
export function inList(
  column: string,
  values: number[] | string[]
): { sql: string; bindings: unknown[] } {
  if (dialect() !== 'postgres')
    return { sql: `${column} in (${values.map(() => '?').join()})`, bindings: values };
  const type = typeof values[0] === 'number' ? 'int[]' : 'text[]';
  // A planner that can see how short the list is would plan the statement again for each call.
  return { sql: `${column} = any((select ?::${type})::${type})`, bindings: [values] };
}
