import { AsyncResource } from 'node:async_hooks';

import { host } from '../host/host';
import { rootOf } from './app-transactions';
import { watchForDeadlocks } from './deadlocks';
import { explained } from './explained';
import { withSavepoint } from './savepoints';
import { currentTransaction, type Transaction } from './sql';
import { asChecked } from './marks';
import {
  assertNotAbandoned,
  closest,
  failsOutward,
  join,
  newUnit,
  openWork,
  perform,
  track,
  type Work,
} from './work';

const undoListeners: Array<(transaction: Transaction) => void> = [];

export function onUndo(listener: (transaction: Transaction) => void): void {
  undoListeners.push(listener);
}

function noteUndo(transaction: Transaction): void {
  for (const listener of undoListeners) listener(transaction);
}

async function runUnit<R>(unit: Work, fn: () => Promise<R>): Promise<R> {
  try {
    const result = await perform(unit, () => failsOutward.run(true, fn));
    if (unit.failure) throw unit.failure.error;
    return result;
  } catch (error) {
    unit.failure = { error };
    noteUndo(unit.transaction);
    throw error;
  }
}

/** Needs no savepoint, because its failure fails the enclosing unit and all of its later steps. */
async function asStep<R>(unit: Work, enclosing: Work, fn: () => Promise<R>): Promise<R> {
  if (enclosing.failure) throw enclosing.failure.error;
  try {
    return await runUnit(unit, fn);
  } finally {
    enclosing.failure ??= unit.failure;
  }
}

/** The transactions that the plugin opened, each with the contexts that Strapi nested in it. */
const nestedContexts = new WeakMap<Transaction, AsyncResource[]>();

export function noteNestedContext(transaction: Transaction): void {
  nestedContexts.get(transaction)?.push(new AsyncResource('tenancy'));
}

const endedEarly = (): Error =>
  new Error(
    'A lifecycle hook ended the transaction of the write that it belongs to. In a hook, use ' +
      'strapi.db.transaction(callback), and undo it by throwing or with its "rollback".'
  );

/**
 * Strapi forgets a transaction that has ended only in the outermost context, which without the
 * plugin is that of the app's lifecycle hooks. Work that they put off must not find the old one.
 */
async function inNewTransaction<R>(fn: () => Promise<R>): Promise<R> {
  return host().db.transaction(async ({ trx, commit, rollback }) => {
    const contexts: AsyncResource[] = [];
    nestedContexts.set(trx, contexts);
    watchForDeadlocks(trx);
    const end = (how: () => Promise<void>): Promise<void> => {
      const ending = how();
      // Ending a completed transaction only removes it from the current context.
      if (trx.isCompleted()) for (const context of contexts) void context.runInAsyncScope(how);
      return ending;
    };
    let sawError = false;
    trx.on('query-error', () => (sawError = true));
    const checked = async (): Promise<R> => {
      const result = await runUnit(newUnit(trx), fn);
      if (trx.isCompleted()) throw endedEarly();
      // After an error that was caught, PostgreSQL would take COMMIT for ROLLBACK, without a word.
      if (sawError) await asChecked(trx.raw('select 1'));
      return result;
    };
    const result = await checked().catch(async (error: unknown) => {
      await end(rollback);
      throw error;
    });
    await end(commit);
    return result;
  });
}

export function asUnit<R>(fn: () => Promise<R>): Promise<R> {
  return join(async () => {
    assertNotAbandoned();
    const transaction = await currentTransaction();
    if (!transaction) return inNewTransaction(fn);

    watchForDeadlocks(transaction);
    const open = openWork();
    const parent = open?.transaction === transaction ? open : rootOf(transaction);
    const enclosing = closest(parent, ({ queue }) => queue !== undefined) as Required<Work>;
    const isStep = parent === open && failsOutward.get();
    const unit = { ...newUnit(transaction, parent), isStep };
    const result = enclosing.queue.then(() =>
      isStep ? asStep(unit, enclosing, fn) : withSavepoint(unit, () => runUnit(unit, fn))
    );
    enclosing.queue = result.catch(() => undefined);
    return track(parent, result);
  });
}

/**
 * Runs `fn` so that it changes nothing if it throws, even inside a transaction of the app's that
 * catches the error and commits.
 */
export const atomically = <R>(fn: () => Promise<R>): Promise<R> =>
  asUnit(fn).catch((cause: unknown) => Promise.reject(explained(cause)));

/** Runs `callback` once the current transaction has committed, or now if there is none. */
export async function afterCommit(callback: () => void): Promise<void> {
  if (!host().db.inTransaction()) return callback();
  await host().db.transaction(async ({ onCommit }) => onCommit(callback));
}
