import { host } from '../host/host';
import { watchForDeadlocks } from './deadlocks';
import { explained } from './explained';
import { withSavepoint } from './savepoints';
import { currentTransaction, raw, run, type Transaction } from './sql';
import {
  assertNotAbandoned,
  closest,
  currentWork,
  inWriteStep,
  join,
  newAtomicWork,
  openWork,
  perform,
  rootOf,
  track,
  type Work,
} from './work';

const undoListeners: Array<(transaction: Transaction) => void> = [];

/** Calls `listener` whenever a part of a transaction is undone. */
export function onUndo(listener: (transaction: Transaction) => void): void {
  undoListeners.push(listener);
}

async function attempt<R>(work: Work, fn: () => Promise<R>): Promise<R> {
  try {
    const result = await perform(work, () => inWriteStep.run(true, fn));
    if (work.failure) throw work.failure.error;
    return result;
  } catch (error) {
    work.failure = { error };
    for (const listener of undoListeners) listener(work.transaction);
    throw error;
  }
}

/** A step needs no savepoint, because its failure fails the enclosing work and its later steps. */
async function asStep<R>(work: Work, enclosing: Work, fn: () => Promise<R>): Promise<R> {
  if (enclosing.failure) throw enclosing.failure.error;
  try {
    return await attempt(work, fn);
  } finally {
    enclosing.failure ??= work.failure;
  }
}

function inTransactionOf<R>(
  transaction: Transaction,
  fn: () => Promise<R>,
  isOutermost = false
): Promise<R> {
  watchForDeadlocks(transaction);
  const open = openWork();
  const parent = open?.transaction === transaction ? open : rootOf(transaction);
  const enclosing = closest(parent, ({ queue }) => queue !== undefined) as Required<Work>;
  const isStep = parent === open && inWriteStep.get();
  const work = { ...newAtomicWork(transaction, parent), isStep, isOutermost };
  const result = enclosing.queue.then(() =>
    isStep ? asStep(work, enclosing, fn) : withSavepoint(work, () => attempt(work, fn))
  );
  enclosing.queue = result.catch(() => undefined);
  return track(parent, result);
}

const endedEarly = (): Error =>
  new Error(
    'A lifecycle hook ended the transaction of the write that it belongs to. In a hook, use ' +
      'strapi.db.transaction(callback), and undo it by throwing.'
  );

/** Call after the app's hooks, before the write sends further statements. */
export function assertNotEnded(): void {
  if (currentWork.get()?.transaction.isCompleted()) throw endedEarly();
}

const inNewTransaction = async <R>(fn: () => Promise<R>): Promise<R> =>
  await host().db.transaction(async ({ trx }) => {
    let sawError = false;
    trx.on('query-error', () => (sawError = true));
    const result = await inWriteStep.run(true, () => inTransactionOf(trx, fn, true));
    if (trx.isCompleted()) throw endedEarly();
    // After an error that was caught, PostgreSQL would silently roll back in place of the commit.
    if (sawError) await run(raw('select 1'));
    return result;
  });

/**
 * Runs `fn` so that it changes nothing if it throws, even inside a transaction of the app's that
 * catches the error and commits. It runs once: a deadlock ends it with `WRITE_CONFLICT`.
 */
export const atomically = <R>(fn: () => Promise<R>): Promise<R> =>
  join(async () => {
    assertNotAbandoned();
    const transaction = await currentTransaction();
    return transaction ? inTransactionOf(transaction, fn) : inNewTransaction(fn);
  }).catch((cause: unknown) => Promise.reject(explained(cause)));

/** Runs `callback` once the current transaction has committed, or now if there is none. */
export async function afterCommit(callback: () => void): Promise<void> {
  if (!host().db.inTransaction()) return callback();
  await host().db.transaction(async ({ onCommit }) => onCommit(callback));
}
