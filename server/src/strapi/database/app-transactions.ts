import type { Transaction } from './sql';
import { finish, newUnit, openWork, ownFailure, perform, type Work } from './work';

/** Stands for the rest of a transaction that the app or Strapi opened. */
const roots = new WeakMap<Transaction, Work>();

export function rootOf(transaction: Transaction): Work {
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
