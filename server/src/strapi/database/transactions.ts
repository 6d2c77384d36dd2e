import { AsyncResource } from 'node:async_hooks';

import { createSlot, createStepSlot } from '../app/context';
import { refusal } from '../app/errors';
import { host } from '../app/host';
import { currentTransaction, type Transaction } from './sql';

/** One all-or-nothing piece of work within a transaction. */
interface Unit {
  transaction: Transaction;
  parent?: Unit;
  /** Units inside this one take turns, because savepoints on one connection must nest. */
  queue: Promise<unknown>;
  failure?: { error: unknown };
}

const currentUnit = createSlot<Unit>();
/** Set within a unit's own work, and not in the app's hooks, which may catch errors and go on. */
const failsOutward = createStepSlot<true>();
const rootUnits = new WeakMap<Transaction, Unit>();
const rollbackListeners: Array<(transaction: Transaction) => void> = [];

const MISSING_TARGET_CODES = ['23503', 'ER_NO_REFERENCED_ROW_2', 'SQLITE_CONSTRAINT_FOREIGNKEY'];
const DEADLOCK_CODES = ['40P01', 'ER_LOCK_DEADLOCK', 'ER_LOCK_WAIT_TIMEOUT'];

/** Turns the database errors that a caller can cause, or cure, into refusals. */
function explained(cause: any): unknown {
  if (DEADLOCK_CODES.includes(cause?.code)) {
    return refusal('WRITE_CONFLICT', 'Another write held the same entries. Send this one again.');
  }
  if (MISSING_TARGET_CODES.includes(cause?.code)) {
    return refusal(
      'LINK_NOT_FOUND',
      'A linked entry or group does not exist, or has just been deleted. Check its id.'
    );
  }
  // SQLSTATE class 22 is "data exception".
  if (!/^22\w{3}$/.test(cause?.sqlState ?? cause?.code)) return cause;
  return refusal(
    'INVALID_INPUT',
    'The database cannot store a value in this request. Check for a NUL character, or a number or text that is too large.'
  );
}

const newUnit = (transaction: Transaction, parent?: Unit): Unit => ({
  transaction,
  parent,
  queue: Promise.resolve(),
});

const hasFailed = (unit?: Unit): boolean => !!unit && (!!unit.failure || hasFailed(unit.parent));

export function onUndo(listener: (transaction: Transaction) => void): void {
  rollbackListeners.push(listener);
}

/** Gives a test for whether the work that is running now in `transaction` has since been undone. */
export function watchUndo(transaction: Transaction): () => boolean {
  const unit = currentUnit.get();
  return () => unit?.transaction === transaction && hasFailed(unit);
}

async function runUnit<R>(unit: Unit, fn: () => Promise<R>): Promise<R> {
  try {
    // A lifecycle hook may have started a write without awaiting it; it must not be cut in half.
    const result = await currentUnit
      .run(unit, () => failsOutward.run(true, fn))
      .finally(() => unit.queue);
    if (unit.failure) throw unit.failure.error;
    return result;
  } catch (cause) {
    const error = explained(cause);
    unit.failure = { error };
    for (const listener of rollbackListeners) listener(unit.transaction);
    throw error;
  }
}

/** Needs no savepoint, because its failure fails the enclosing unit and all of its later steps. */
async function asStep<R>(unit: Unit, fn: () => Promise<R>): Promise<R> {
  const parent = unit.parent as Unit;
  if (parent.failure) throw parent.failure.error;
  try {
    return await runUnit(unit, fn);
  } finally {
    parent.failure ??= unit.failure;
  }
}

async function withSavepoint<R>(unit: Unit, fn: () => Promise<R>): Promise<R> {
  let depth = 0;
  for (let outer = unit.parent; outer; outer = outer.parent) depth += 1;
  const savepoint = `savepoint tenancy_${depth}`;
  await unit.transaction.raw(savepoint);
  try {
    const result = await runUnit(unit, fn);
    await unit.transaction.raw(`release ${savepoint}`);
    return result;
  } catch (error) {
    // After a deadlock MySQL has already rolled back, and the savepoint is gone.
    await unit.transaction.raw(`rollback to ${savepoint}`).catch(() => undefined);
    throw error;
  }
}

/** The transactions that the plugin opened, each with the contexts that Strapi nested in it. */
const nestedContexts = new WeakMap<Transaction, AsyncResource[]>();

export function noteNestedContext(transaction: Transaction): void {
  nestedContexts.get(transaction)?.push(new AsyncResource('tenancy'));
}

/**
 * On commit, Strapi forgets a transaction only in the outermost context, which without the plugin
 * is that of the app's lifecycle hooks. Work that they put off must not find the finished one.
 */
async function inNewTransaction<R>(fn: () => Promise<R>): Promise<R> {
  return host().db.transaction(async ({ trx, commit }) => {
    const contexts: AsyncResource[] = [];
    nestedContexts.set(trx, contexts);
    const result = await runUnit(newUnit(trx), fn);
    const committing = commit();
    // Committing a completed transaction only removes it from the current context.
    if (trx.isCompleted()) for (const context of contexts) void context.runInAsyncScope(commit);
    await committing;
    return result;
  });
}

/**
 * Runs `fn` so that it changes nothing if it throws, even inside a transaction of the app's that
 * catches the error and commits.
 */
export async function atomically<R>(fn: () => Promise<R>): Promise<R> {
  const transaction = await currentTransaction();
  if (!transaction) return inNewTransaction(fn);

  const enclosing = currentUnit.get();
  const nested = enclosing?.transaction === transaction;
  const parent = nested ? enclosing : (rootUnits.get(transaction) ?? newUnit(transaction));
  if (!nested) rootUnits.set(transaction, parent);

  const unit = newUnit(transaction, parent);
  const start = nested && failsOutward.get() ? asStep : withSavepoint;
  const result = parent.queue.then(() => start(unit, fn));
  parent.queue = result.catch(() => undefined);
  return result;
}

/** Runs `callback` once the current transaction has committed, or now if there is none. */
export async function afterCommit(callback: () => void): Promise<void> {
  if (!host().db.inTransaction()) return callback();
  await host().db.transaction(async ({ onCommit }) => onCommit(callback));
}
