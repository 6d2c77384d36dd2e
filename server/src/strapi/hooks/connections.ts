import { withoutContext } from '../host/context';
import { internals } from '../host/host';
import { patch } from './patch';
import { KNEX_CLIENT, type Place } from './places';
import { carrying } from './request-events';

/** A transaction makes its runners past the client's own method. */
const RUNNERS: Place = {
  name: 'knex’s runner',
  find() {
    const { client } = internals().db.connection;
    return Object.getPrototypeOf(Object.getPrototypeOf(client).runner.call(client, {}));
  },
};

/**
 * A connection's socket fires its events in the context that opened it, which is some earlier
 * request's. A stream's rows come from there, so their listeners would run as that request's caller.
 */
export function hookConnectionEvents(): void {
  patch(KNEX_CLIENT, 'acquireRawConnection', (original) => withoutContext(original));
  patch(RUNNERS, 'stream', (original, ...args) => {
    const carry = (stream: any): unknown => Object.assign(stream, { emit: carrying(stream.emit) });
    const handler = args.at(-1);
    if (typeof handler !== 'function') return carry(original(...args));
    return original(...args.slice(0, -1), (stream: unknown) => handler(carry(stream)));
  });
}

function releasingOnce(client: any): unknown {
  let released: Promise<void> | undefined;
  return Object.assign(Object.create(client), {
    releaseConnection: (connection: object) => (released ??= client.releaseConnection(connection)),
  });
}

/**
 * knex gives a stream's connection back when the stream ends, and again when it closes. Another request
 * may have it by then, and would share it, and its transaction, with a third.
 */
export function hookStreamReleases(): void {
  // It does so even for a stream that closes before it has one.
  patch(KNEX_CLIENT, 'releaseConnection', (original, connection) =>
    connection ? original(connection) : Promise.resolve()
  );
  patch(RUNNERS, 'ensureConnection', (original, use, given) => {
    if (!given?.stream) return original(use, given);
    if (given.stream.destroyed) return Promise.resolve();
    // Once it has closed, only the end of `use` would give the connection back, and that never comes.
    let hasClosed = false;
    given.stream.once('close', () => (hasClosed = true));
    return original((runner: any, ...rest: unknown[]) => {
      runner.client = releasingOnce(runner.client);
      return hasClosed ? undefined : use(runner, ...rest);
    }, given);
  });
}
