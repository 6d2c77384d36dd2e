import { withoutContext } from '../host/context';
import { internals } from '../host/host';
import { patch } from './patch';
import { KNEX_CLIENT } from './places';

/**
 * Opens each pool connection through `around`, outside any request. A socket fires its events in
 * the context that opened it, and a knex stream's rows are such events. Their listeners would
 * otherwise run as the caller whose query happened to make the pool grow.
 */
export function patchNewConnections(around: (open: () => unknown) => Promise<unknown>): void {
  if (internals().db.dialect.client === 'sqlite') return;
  patch(KNEX_CLIENT, 'acquireRawConnection', (original) => withoutContext(() => around(original)));
}
