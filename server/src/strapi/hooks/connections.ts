import { withoutContext } from '../app/context';
import { internals } from '../app/host';
import { patch } from './patch';
import { KNEX_CLIENT, type Place } from './places';
import { carrying } from './request-events';

/** A transaction makes its runners past the client's own method. */
export const RUNNERS: Place = {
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
