import { createStepSlot } from '../host/context';
import { watchChanges } from './handle-changes';
import { connectionTimeout, type Transaction } from './sql';
import { closest, currentWork, openWork, unexpectedTransaction, type Work } from './work';

/** What `strapi.db.transaction()` gives without a callback. */
interface Handle {
  get(): Transaction;
  commit(): Promise<void>;
  rollback(): Promise<void>;
}

const inEntityWrite = createStepSlot<true>();

/** Strapi opens one for each row's links. PostgreSQL would keep a lock for each such savepoint. */
export const withoutHandles = <R>(write: () => R): R =>
  unexpectedTransaction() ? inEntityWrite.run(true, write) : write();

export const needsHandle = (): boolean => !!unexpectedTransaction() && !inEntityWrite.get();

const hookRun = createStepSlot<{ hasReturned: boolean }>();

export function notingReturn<R>(runHooks: () => Promise<R>): Promise<R> {
  if (!unexpectedTransaction()) return runHooks();
  const run = { hasReturned: false };
  return hookRun.run(run, runHooks).finally(() => (run.hasReturned = true));
}

const inseparable = (): Error =>
  new Error(
    'A lifecycle hook rolled back a transaction while other writes ran beside it, so the whole ' +
      'write was undone. In a hook, use strapi.db.transaction(callback), and undo it by throwing.'
  );

/** A hook need not await it, so `work` does. The time-out is for one that the app never ends. */
function hold(work: Work): () => void {
  const holds = (work.holds ??= new Set());
  let settle = (): void => undefined;
  const held = new Promise<void>((resolve) => (settle = resolve));
  const timer = setTimeout(release, connectionTimeout()).unref();
  function release(): void {
    clearTimeout(timer);
    holds.delete(held);
    settle();
  }
  holds.add(held);
  work.transaction.executionPromise.then(release, release);
  return release;
}

let count = 0;

/**
 * A transaction without a callback, for a hook that expects to be in none. Its end is not known in
 * advance, so other writes cannot wait for it, and its savepoint serves only where there were none.
 */
export async function openHandle(mustEnd = false): Promise<Handle> {
  const work = openWork() as Work;
  const { transaction } = work;
  const savepoint = `savepoint tenancy_handle_${(count += 1)}`;
  const execute = (sql: string): Promise<unknown> =>
    currentWork.run(work, async () => await transaction.raw(sql));
  const release = hold(work);
  await execute(savepoint).catch((error: unknown) => {
    release();
    throw error;
  });
  // A hook that awaits one may only be borrowing the write's transaction, and never end it.
  if (!mustEnd && hookRun.get()?.hasReturned !== true) release();
  const changes = { own: false, others: false };
  let isAborted = false;
  // The hook's other queries would have connections of their own, and must be able to go on.
  const stop = watchChanges(work, changes, () => {
    isAborted = true;
    changes.own = false;
    void execute(`rollback to ${savepoint}`).catch(() => undefined);
  });
  let isOpen = true;
  const end = async (undo: boolean): Promise<void> => {
    if (!isOpen) return;
    isOpen = false;
    stop();
    if (!(undo || isAborted) || !changes.own) return;
    if (!changes.others) return void (await execute(`rollback to ${savepoint}`));
    const error = inseparable();
    (closest(work, ({ queue }) => queue !== undefined) as Work).failure ??= { error };
    throw error;
  };
  return {
    get: () => transaction,
    commit: () => end(false).finally(release),
    rollback: () => end(true).finally(release),
  };
}
