import { AsyncLocalStorage } from 'node:async_hooks';

import type { Data } from '../app/entries';
import { currentTransaction, type Transaction } from '../database/sql';
import { perApp } from '../host/host';
import { patch } from './patch';
import { ENTITY_MANAGER, LIFECYCLES } from './places';

/**
 * What the plugin does around the writes of one import or transfer (a "load"), inside its
 * transaction.
 */
export interface BulkLoad {
  /**
   * The load deletes every row of a type. Call `clear` to do that, or `clear(where)` to delete only
   * some.
   */
  aroundClearing(uid: string, clear: (where?: object) => Promise<object>): Promise<object | void>;
  /** The load creates a row. The row is skipped unless `create` is called. */
  aroundArrival(uid: string, data: Data, create: () => Promise<Row>): Promise<Row | void>;
}

type Row = { id: number };

interface BulkLoadHandlers {
  /**
   * `isLoad` returns whether the running code belongs to the load, since a server also does other
   * work.
   */
  started(isLoad: () => boolean): BulkLoad;
  /** `committed` resolves when the load's transaction has committed or rolled back. */
  ended(committed: Promise<unknown>): void;
  /** False for code that runs for a tenant, even if that code has switched lifecycles off. */
  mayBeLoad(): boolean;
}

/** The id that Strapi gets for a skipped row, and then uses in that row's links. No row has it. */
const LEFT_OUT: Row = { id: -1 };

interface RunningLoad {
  load: BulkLoad;
  transactions: Set<Transaction>;
}

function patchWrites(runningLoad: () => RunningLoad | undefined): void {
  function patchWrite(
    method: string,
    around: (load: BulkLoad, uid: string, params: any, write: (params: any) => any) => unknown
  ): void {
    patch(ENTITY_MANAGER, method, (original, uid, params) => {
      const running = runningLoad();
      if (!running) return original(uid, params);
      const { load, transactions } = running;
      return currentTransaction().then((transaction) => {
        if (!transaction) return original(uid, params);
        transactions.add(transaction);
        return around(load, uid, params, (changed) => original(uid, changed));
      });
    });
  }

  patchWrite('deleteMany', async (load, uid, params, write) => {
    if (Object.keys(params?.where ?? {}).length > 0) return write(params);
    const clear = (where?: object): Promise<object> => write(where ? { where } : params);
    return (await load.aroundClearing(uid, clear)) ?? { count: 0 };
  });
  // An imported row already has a documentId.
  patchWrite('create', async (load, uid, params, write) =>
    params?.data?.documentId
      ? ((await load.aroundArrival(uid, params.data, () => write(params))) ?? LEFT_OUT)
      : write(params)
  );
}

/**
 * Strapi's import and transfer disable lifecycle hooks, write all rows and then all links, and
 * enable the hooks again before they commit. The data is inconsistent in between.
 */
export function patchBulkLoads(handlers: BulkLoadHandlers): void {
  let current: RunningLoad | undefined;
  // Strapi opens the load's transaction right after it disables the hooks, and makes every write
  // from within that. So the load is all code in the async context of the call to `disable`.
  const following = new AsyncLocalStorage<RunningLoad>();
  const isLoad = (): boolean =>
    current !== undefined && following.getStore() === current && handlers.mayBeLoad();
  // Most processes never see a load, so the first one patches the writes.
  const patchWritesOnce = perApp(() => patchWrites(() => (isLoad() ? current : undefined)));

  patch(LIFECYCLES, 'disable', (original) => {
    original();
    patchWritesOnce();
    current ??= { load: handlers.started(isLoad), transactions: new Set() };
    following.enterWith(current);
  });
  patch(LIFECYCLES, 'enable', (original) => {
    original();
    const open = [...(current?.transactions ?? [])].map(({ executionPromise }) => executionPromise);
    current = undefined;
    // A storage that is enabled makes every promise of the process slower.
    following.disable();
    handlers.ended(Promise.allSettled(open));
  });
}
