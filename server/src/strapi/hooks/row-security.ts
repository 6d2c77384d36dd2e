import { wallIn } from '../database/wall/connection';
import { isKeepingLinks, isMarked, standing } from '../database/wall/marks';
import type { Callers } from '../database/wall/sending';
import { RUNNERS } from './connections';
import { patch } from './patch';
import { KNEX_CLIENT } from './places';
import { wrap } from './wrap';

/** Every statement of the app, in a transaction or a stream too, is on a connection from here. */
export function hookConnections(callers: Callers): void {
  patch(KNEX_CLIENT, 'acquireConnection', (original) =>
    original().then((connection: object) => {
      wallIn(connection, callers);
      return connection;
    })
  );
  // A stream gives its connection back when it closes, even if it has none yet.
  patch(KNEX_CLIENT, 'releaseConnection', (original, connection) =>
    connection ? original(connection) : Promise.resolve()
  );
  patch(RUNNERS, 'ensureConnection', (original, use, given) => {
    if (!given?.stream) return original(use, given);
    if (given.stream.destroyed) return Promise.resolve();
    // Once it has closed, only the end of `use` would give the connection back, and that never comes.
    let hasClosed = false;
    given.stream.once('close', () => (hasClosed = true));
    return original((...args: unknown[]) => (hasClosed ? undefined : use(...args)), given);
  });

  patch(KNEX_CLIENT, 'runner', (original, query) => {
    const runner = original(query);
    const takesOne = !query._connection && !runner.client.transacting;
    if (standing().wall && takesOne && !isMarked(query) && !isKeepingLinks() && !callers.known())
      wrap(runner, 'ensureConnection', (go, ...args) => callers.prepare().then(() => go(...args)));
    return runner;
  });
}
