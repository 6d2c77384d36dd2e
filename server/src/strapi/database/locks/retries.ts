import { unique } from '../../../common/collections';
import { createSlot } from '../../host/context';
import { deadlockOf, watchForDeadlocks } from '../deadlocks';
import { explained } from '../explained';
import { currentTransaction, inTransaction, type Transaction } from '../sql';
import { atomically } from '../transactions';
import { needsLocks } from './held';
import { enterAlone, enteredBy } from './presence';

// The app's hooks decide which locks a write takes, and in what order, so deadlocks cannot be ruled
// out. The database undoes one of the writes, which is then made again with nothing beside it.

const ATTEMPTS = 3;

/** Set where a transaction that Strapi opens holds nothing but one request's write. It restores the input. */
export const repeatable = createSlot<() => void>();

type Guard = <T>(body: () => Promise<T>) => Promise<T>;

/** `open` must start a new transaction, and run all of it in the guard that it is given. */
export async function untilNoDeadlock<R>(
  open: (guard: Guard) => Promise<R>,
  beforeRepeat?: () => void
): Promise<R> {
  for (let attempt = 1, alone: number[] = []; ; attempt += 1) {
    let transaction: Transaction | undefined;
    const guard: Guard = async (body) => {
      transaction = (await currentTransaction()) as Transaction;
      watchForDeadlocks(transaction);
      await enterAlone(alone);
      const result = await body();
      // A hook may have caught it, and so lost a write that nothing was wrong with.
      if (deadlockOf(transaction)) throw deadlockOf(transaction);
      return result;
    };
    try {
      return await repeatable.run(undefined, () => open(guard));
    } catch (error) {
      if (!transaction || !deadlockOf(transaction)) throw error;
      if (attempt === ATTEMPTS) throw explained(deadlockOf(transaction));
      alone = unique([...alone, ...enteredBy(transaction)]);
      beforeRepeat?.();
    }
  }
}

/** Within a transaction of the app's, a deadlock is the app's to handle. */
export const mayRepeat = (): boolean => needsLocks() && !inTransaction();

/** `atomically`, for work that can be run again. */
export const atomicallyAgain = <R>(fn: () => Promise<R>): Promise<R> =>
  mayRepeat() ? untilNoDeadlock((guard) => atomically(() => guard(fn))) : atomically(fn);
