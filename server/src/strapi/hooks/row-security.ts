import { wallIn } from '../database/wall/connection';
import { isKeepingLinks, isMarked, standing } from '../database/wall/marks';
import type { Callers } from '../database/wall/sending';
import { patch } from './patch';
import { KNEX_CLIENT } from './places';
import { wrap } from '../host/wrap';

/** Every statement of the app, in a transaction or a stream too, is on a connection from here. */
export function hookConnections(callers: Callers): void {
  patch(KNEX_CLIENT, 'acquireConnection', (original) =>
    original().then((connection: object) => {
      wallIn(connection, callers);
      return connection;
    })
  );

  patch(KNEX_CLIENT, 'runner', (original, query) => {
    const runner = original(query);
    const takesOne = !query._connection && !runner.client.transacting;
    if (standing().wall && takesOne && !isMarked(query) && !isKeepingLinks() && !callers.known())
      wrap(runner, 'ensureConnection', (go, ...args) => callers.prepare().then(() => go(...args)));
    return runner;
  });
}
