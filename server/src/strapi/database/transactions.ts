import { AsyncResource } from 'node:async_hooks';

import { outsideSteps } from '../app/context';
import { host } from '../app/host';
import { explained } from './explained';
import { withSavepoint } from './savepoints';
import { currentTransaction, dialect, type Transaction } from './sql';
import {
  assertNotAbandoned,
  closest,
  currentWork,
  failsOutward,
  finish,
  join,
  newWork,
  openWork,
  ownFailure,
  perform,
  track,
  type Work,
} from './work';

const undoListeners: Array<(transaction: Transaction) => void> = [];

export function onUndo(listener: (transaction: Transaction) => void): void {
  undoListeners.push(listener);
}

/** Work that is all or nothing. */
const newUnit = (transaction: Transaction, parent?: Work): Work => ({
  ...newWork(transaction, parent),
  queue: Promise.resolve(),
});

async function runUnit<R>(unit: Work, fn: () => Promise<R>): Promise<R> {
  try {
    const result = await perform(unit, () => failsOutward.run(true, fn));
    if (unit.failure) throw unit.failure.error;
    return result;
  } catch (error) {
    unit.failure = { error };
    for (const listener of undoListeners) listener(unit.transaction);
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
      if (sawError) await trx.raw('select 1');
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

/** Stands for the rest of a transaction that the app or Strapi opened. */
const roots = new WeakMap<Transaction, Work>();

function rootOf(transaction: Transaction): Work {
  const root = roots.get(transaction) ?? { ...newUnit(transaction), expected: true };
  roots.set(transaction, root);
  return root;
}

/** Runs the body of such a transaction, so that all work that it starts is known from the first. */
export function asRoot<R>(transaction: Transaction, body: () => Promise<R>): Promise<R> {
  const root = Object.assign(rootOf(transaction), { failure: ownFailure() });
  return perform(root, body);
}

/** Ends such a transaction without cutting a write in half, unless the caller is inside that write. */
export function endAfterWork(transaction: Transaction, end: () => Promise<void>): Promise<void> {
  const root = rootOf(transaction);
  return root.underWay.size > 0 && openWork() === root ? finish(root).then(end) : end();
}

function asUnit<R>(fn: () => Promise<R>): Promise<R> {
  return join(async () => {
    assertNotAbandoned();
    const transaction = await currentTransaction();
    if (!transaction) return inNewTransaction(fn);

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

/** The plugin's transaction around a lifecycle hook that plain Strapi would run without any. */
export function unexpectedTransaction(): Transaction | undefined {
  const work = openWork();
  return work && !work.expected && !failsOutward.get() ? work.transaction : undefined;
}

/** `join` for a write. Where the app expects no transaction, it fails by itself, as it would there. */
export const joinToWrite = <R>(write: () => Promise<R>): Promise<R> =>
  unexpectedTransaction() ? asUnit(() => outsideSteps(write)) : join(write);

/** `join` for a read, whose failure spoils the whole transaction only in PostgreSQL. */
export function joinToRead<R>(read: () => Promise<R>): Promise<R> {
  if (dialect() !== 'postgres' || !unexpectedTransaction()) return join(read);
  return joinToWrite(() => {
    // The queries that populate it need no savepoints of their own.
    (currentWork.get() as Work).expected = true;
    return read();
  });
}

/** Runs `callback` once the current transaction has committed, or now if there is none. */
export async function afterCommit(callback: () => void): Promise<void> {
  if (!host().db.inTransaction()) return callback();
  await host().db.transaction(async ({ onCommit }) => onCommit(callback));
}
