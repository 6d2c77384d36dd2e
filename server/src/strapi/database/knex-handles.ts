import { openHandle } from './handles';
import type { Transaction } from './sql';

/**
 * What `knex.transaction()` gives a hook without a callback. In a nested transaction of knex's, the
 * hook's next query would wait for an end that comes only after it.
 */
export async function openKnexHandle(): Promise<Transaction> {
  const handle = await openHandle(true);
  const transaction = handle.get();
  let isEnded = false;
  let settle: (outcome: unknown) => void;
  const executionPromise = new Promise((resolve) => (settle = resolve));
  executionPromise.catch(() => undefined);
  const end = (how: () => Promise<void>, outcome: () => unknown): Promise<void> => {
    const ending = how();
    if (!isEnded) settle(ending.then(outcome));
    isEnded = true;
    return ending;
  };
  const own = {
    executionPromise,
    isCompleted: () => isEnded || transaction.isCompleted(),
    commit: (value: unknown) => end(handle.commit, () => value),
    rollback: (error: unknown) => end(handle.rollback, () => error && Promise.reject(error)),
  };
  return new Proxy(transaction, {
    get: (target, key) => Reflect.get(Object.hasOwn(own, key) ? own : target, key),
  });
}
