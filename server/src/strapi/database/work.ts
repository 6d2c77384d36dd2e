import type { Knex } from 'knex';

import { createStepSlot, createTransactionSlot, outsideSteps } from '../host/context';

// Hooks start queries without awaiting them. So the plugin keeps a tree of all that is under way in
// its transactions: what has begun may finish there, and what comes later runs afterwards.

/** An operation within a transaction. */
export interface Work {
  transaction: Knex.Transaction;
  parent?: Work;
  /** Whether plain Strapi would be in a transaction here too. */
  expected: boolean;
  /** Its own function has not returned yet. */
  running: boolean;
  underWay: Set<Promise<unknown>>;
  /** Transactions without a callback that were opened in it. It runs until they have ended. */
  holds?: Set<Promise<void>>;
  /** Only on all-or-nothing work. That inside it takes turns, because savepoints must nest. */
  queue?: Promise<unknown>;
  /** Its failure fails the all-or-nothing work around it. */
  isStep?: boolean;
  failure?: { error: unknown };
}

export const currentWork = createTransactionSlot<Work>();

/** Set within the steps of a write, and not in the app's hooks, which may catch errors and go on. */
export const failsOutward = createStepSlot<true>();

const newWork = (transaction: Knex.Transaction, parent?: Work): Work => ({
  transaction,
  parent,
  expected: parent?.expected ?? false,
  running: true,
  underWay: new Set(),
});

/** Work that is all or nothing. */
export const newUnit = (transaction: Knex.Transaction, parent?: Work): Work => ({
  ...newWork(transaction, parent),
  queue: Promise.resolve(),
});

/** The first that passes `test`, from `work` outwards. */
export function closest(work: Work | undefined, test: (work: Work) => boolean): Work | undefined {
  return !work || test(work) ? work : closest(work.parent, test);
}

export const failureOf = (work: Work | undefined): Work['failure'] =>
  closest(work, ({ failure }) => failure !== undefined)?.failure;

/** The work that an operation which starts now becomes a part of. */
export function openWork(): Work | undefined {
  const work = closest(currentWork.get(), ({ running }) => running);
  return work?.transaction.isCompleted() ? undefined : work;
}

/** The plugin's transaction around a lifecycle hook that plain Strapi would run without any. */
export function unexpectedTransaction(): Knex.Transaction | undefined {
  const work = openWork();
  return work && !work.expected && !failsOutward.get() ? work.transaction : undefined;
}

export function track<R>({ underWay }: Work, promise: Promise<R>): Promise<R> {
  const settled: Promise<unknown> = promise.then(
    () => underWay.delete(settled),
    () => underWay.delete(settled)
  );
  underWay.add(settled);
  return promise;
}

/** Lets nothing more begin in `work`, and waits for what has. */
export async function finish(work: Work): Promise<void> {
  work.running = false;
  while (work.underWay.size > 0) await Promise.all(work.underWay);
}

export async function perform<R>(work: Work, fn: () => Promise<R>): Promise<R> {
  try {
    return await currentWork.run(work, fn);
  } finally {
    while (work.holds?.size) await Promise.all(work.holds);
    await finish(work);
  }
}

/** Runs `fn` as code that was never in the current transaction. */
export const outsideWork = <R>(fn: () => R): R =>
  outsideSteps(() => currentWork.run(undefined, fn));

/** The failure of the write that the running code is a step of. */
export function ownFailure(): Work['failure'] {
  if (!failsOutward.get()) return undefined;
  const isLast = ({ failure, queue, isStep }: Work): boolean => !!failure || (!!queue && !isStep);
  return closest(currentWork.get(), isLast)?.failure;
}

/** Strapi runs some steps side by side, and one that outlives a failed write must add nothing to it. */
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
