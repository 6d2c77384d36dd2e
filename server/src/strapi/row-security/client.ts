import type { Duplex } from 'node:stream';

import { markIn } from '../database/marks';
import { type Transaction, withTransaction } from '../database/sql';
import { withoutContext } from '../host/context';
import { isInStrapisWrite } from '../host/own-write';
import { wrap } from '../host/wrap';
import { patch } from '../patches/patch';
import { KNEX_CLIENT } from '../patches/places';
import { Session, sessions } from './session';
import { rowSecurity } from './state';
import { type Callers, sendStatement, type Statement } from './statements';

function assertDriverFits({ driver, driverName }: any): void {
  const query = driverName === 'pg' && new driver.Query({ text: 'select', queryMode: 'extended' });
  if (!query || !query.requiresPreparation())
    throw new Error(
      'The option "rowSecurity" needs the driver "pg" in version 8.12 or later. Run: npm install pg@8'
    );
}

/** Wraps the driver's connection for the pool. Only unscoped code can call its `query` directly. */
function guarded(driver: any, callers: Callers): object {
  const session = new Session(driver);
  function query(...args: unknown[]): unknown {
    if (!rowSecurity().roles || (callers.known() === 'everything' && !session.roleSetBy))
      return driver.query(...args);
    throw new Error(
      'With the option "rowSecurity", SQL cannot be sent straight to the driver for a tenant, or in a tenant’s transaction. ' +
        'Send it with knex.raw(…).connection(connection), or take a connection of its own in runUnscoped(…).'
    );
  }
  const connection = new Proxy(driver, {
    get: (target, key) => (key === 'query' ? query : target[key]),
  });
  sessions.set(connection, session);
  return connection;
}

/**
 * knex sends everything through `_query` or `_stream`. A connection without a session is not the
 * pool's.
 */
const withRowSecurity = (Client: any, callers: Callers): any =>
  class extends Client {
    _query(connection: object, statement: Statement): Promise<unknown> {
      const session = sessions.get(connection);
      const send = (): Promise<unknown> => super._query(session?.driver ?? connection, statement);
      return session ? sendStatement(session, statement, callers, send) : send();
    }

    _stream(connection: object, statement: Statement, stream: Duplex, options: unknown): unknown {
      const session = sessions.get(connection);
      if (!session) return super._stream(connection, statement, stream, options);
      if (stream.closed) return Promise.resolve();
      session.stream = stream;
      // knex releases the connection when this settles, which must be when it would without us.
      return new Promise((resolve, reject) => {
        const send = async (): Promise<void> => {
          if (stream.destroyed) return;
          super._stream(session.driver, statement, stream, options).then(resolve, reject);
          await session.settled();
        };
        sendStatement(session, statement, callers, send).catch((error) => {
          reject(error);
          if (!stream.destroyed) stream.emit('error', error);
        });
      });
    }

    /**
     * knex also calls this for a stream that closes before it has a connection, such as while the
     * caller's access is loading.
     */
    releaseConnection(connection?: object): Promise<void> {
      return connection ? super.releaseConnection(connection) : Promise.resolve();
    }

    /** The pool replaces the connections that it opened before the plugin was installed. */
    validateConnection(connection: object): boolean {
      return sessions.has(connection) && super.validateConnection(connection);
    }
  };

/**
 * Makes the app's knex client an instance of a subclass, which its transactions then are too,
 * because knex makes them from the client's class. Other knex instances in the process are not
 * affected.
 */
export function sendStatementsAs(callers: Callers): void {
  const client = KNEX_CLIENT.find();
  assertDriverFits(client);
  Object.setPrototypeOf(client, withRowSecurity(client.constructor, callers).prototype);
  wrap(client.pool, 'creator', async (create) => guarded(await create(), callers));

  patch(KNEX_CLIENT, 'runner', (original, query) => {
    const runner = original(query);
    const isTheApps = !query._options?.some(markIn) && !isInStrapisWrite();
    if (rowSecurity().roles && isTheApps && !query._connection && !callers.known())
      wrap(runner, 'ensureConnection', (go, ...args) => callers.prepare().then(() => go(...args)));
    return runner;
  });
}

/** Runs the queries in `read` on the connection of a statement that is waiting for their result. */
export async function readOn<R>({ driver }: Session, read: () => Promise<R>): Promise<R> {
  const client = Object.assign(Object.create(KNEX_CLIENT.find()), {
    transacting: true,
    acquireConnection: async () => driver,
    releaseConnection: async () => undefined,
  });
  let isCompleted = false;
  const transaction = { client, isCompleted: () => isCompleted } as Transaction;
  try {
    return await withoutContext(() => withTransaction(transaction, read));
  } finally {
    isCompleted = true;
  }
}

/** The session of a transaction's connection. */
export const sessionOf = async (transaction: Transaction): Promise<Session | undefined> =>
  sessions.get(await transaction.client.acquireConnection());
