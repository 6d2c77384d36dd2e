import type { Knex } from 'knex';

import { createStepSlot, createTransactionSlot, outsideSteps } from '../host/context';

// Strapi starts writes concurrently, and the app's hooks start some without awaiting them. So the
// plugin keeps a tree of the work that is under way in each transaction. Work that has begun
// finishes before the transaction ends, and work that comes later runs after it.

/** An operation within a transaction. */
export interface Work {
  transaction: Knex.Transaction;
  parent?: Work;
  /** False once its own function has returned. */
  running: boolean;
  underWay: Set<Promise<unknown>>;
  /** Only atomic work has a queue. Its children run one at a time, because savepoints must nest. */
  queue?: Promise<unknown>;
  /** A step has no savepoint, so its failure fails the atomic work around it. */
  isStep?: boolean;
  failure?: { error: unknown };
  /** Set for the atomic work for which the plugin has opened the transaction. */
  isOutermost?: boolean;
  /** Once this work has ended, what its hooks start runs after the transaction. */
  endsLikeCommit?: boolean;
}

export const currentWork = createTransactionSlot<Work>();

/**
 * Set in the steps of a write. It is empty in the app's hooks, which may catch an error and go on.
 */
export const inWriteStep = createStepSlot<true>();

const newWork = (transaction: Knex.Transaction, parent?: Work): Work => ({
  transaction,
  parent,
  running: true,
  underWay: new Set(),
});

export const newAtomicWork = (transaction: Knex.Transaction, parent?: Work): Work => ({
  ...newWork(transaction, parent),
  queue: Promise.resolve(),
});

const roots = new WeakMap<Knex.Transaction, Work>();

/** The work that stands for a whole transaction. */
export function rootOf(transaction: Knex.Transaction): Work {
  const root = roots.get(transaction) ?? newAtomicWork(transaction);
  roots.set(transaction, root);
  return root;
}

/** The nearest work that passes `test`, starting with `work` and going outwards. */
export function closest(work: Work | undefined, test: (work: Work) => boolean): Work | undefined {
  return !work || test(work) ? work : closest(work.parent, test);
}

export const failureOf = (work: Work | undefined): Work['failure'] =>
  closest(work, ({ failure }) => failure !== undefined)?.failure;

/** The work that an operation becomes a part of if it starts now. */
export function openWork(): Work | undefined {
  const work = closest(
    currentWork.get(),
    ({ running, endsLikeCommit }) => running || !!endsLikeCommit
  );
  return work?.running && !work.transaction.isCompleted() ? work : undefined;
}

export function track<R>({ underWay }: Work, promise: Promise<R>): Promise<R> {
  const settled: Promise<unknown> = promise.then(
    () => underWay.delete(settled),
    () => underWay.delete(settled)
  );
  underWay.add(settled);
  return promise;
}

/** Closes `work` to new operations, and waits for those that have begun. */
export async function finish(work: Work): Promise<void> {
  work.running = false;
  while (work.underWay.size > 0) await Promise.all(work.underWay);
}

export async function perform<R>(work: Work, fn: () => Promise<R>): Promise<R> {
  try {
    return await currentWork.run(work, fn);
  } finally {
    work.running = false;
    if (work.underWay.size > 0) await finish(work);
  }
}

/**
 * Runs an action after which plain Strapi would commit. The plugin may still send statements, but a
 * write that a hook has not awaited must not slip into the transaction meanwhile, and deadlock there.
 */
export function asIfCommitting<R>(action: () => Promise<R>): Promise<R> {
  const parent = openWork();
  if (!parent?.isOutermost) return action();
  return perform({ ...newWork(parent.transaction, parent), endsLikeCommit: true }, action);
}

/** Runs `fn` as code that was never in the current transaction. */
const outsideWork = <R>(fn: () => R): R => outsideSteps(() => currentWork.run(undefined, fn));

/** The failure of the write that the running code is a step of. */
export function ownFailure(): Work['failure'] {
  if (!inWriteStep.get()) return undefined;
  const isLast = ({ failure, queue, isStep }: Work): boolean => !!failure || (!!queue && !isStep);
  return closest(currentWork.get(), isLast)?.failure;
}

/**
 * Throws if the current write has failed. Strapi runs some steps concurrently, and a step that is
 * still running after the failure must not write anything more.
 */
export function assertNotAbandoned(): void {
  const failure = ownFailure();
  if (failure) throw failure.error;
}

/** Runs an operation within the current transaction, or after it if that is about to end. */
export function join<R>(operation: () => Promise<R>): Promise<R> {
  const current = currentWork.get();
  if (!current) return operation();
  const parent = openWork();
  if (parent) return track(parent, perform(newWork(parent.transaction, parent), operation));
  if (ownFailure()) return operation();
  const afterwards = (): Promise<R> => outsideWork(operation);
  return current.transaction.executionPromise.then(afterwards, afterwards);
}

/** Whether the running code is the app's, and was called from within an atomic write. */
export const isInHookOfWrite = (): boolean =>
  !inWriteStep.get() &&
  closest(openWork(), ({ parent, queue }) => !!parent && !!queue) !== undefined;
