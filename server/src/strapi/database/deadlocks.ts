import { dialect, type Transaction } from './sql';

const CODES = ['40P01', 'ER_LOCK_DEADLOCK'];

export const isDeadlock = (error: any): boolean => CODES.includes(error?.code);

interface Watch {
  deadlock?: Error;
}

const watched = new WeakMap<Transaction, Watch>();

/** The error with which the database broke a deadlock in this transaction, caught or not. */
export const deadlockOf = (transaction: Transaction): Error | undefined =>
  watched.get(transaction)?.deadlock;

/**
 * MySQL ends the transaction of a deadlock's victim, and then commits each further statement by
 * itself. So none is sent before the last one's answer, and none after a deadlock.
 */
function stopAfterDeadlock({ client }: any, watch: Watch): void {
  const send = client._query.bind(client);
  let last: Promise<unknown> = Promise.resolve();
  client._query = (connection: unknown, statement: { sql: string }): Promise<unknown> => {
    const result = last.then(() =>
      watch.deadlock && !/^(commit|rollback);?$/i.test(statement.sql)
        ? Promise.reject(watch.deadlock)
        : send(connection, statement)
    );
    last = result.catch((error: Error) => isDeadlock(error) && (watch.deadlock ??= error));
    return result;
  };
}

/** MySQL has undone all of a victim's transaction, and would take its COMMIT without a word. */
export const undoneBy = (transaction: Transaction): Error | undefined =>
  dialect() === 'mysql' ? deadlockOf(transaction) : undefined;

export function watchForDeadlocks(transaction: Transaction): void {
  if (dialect() === 'sqlite' || watched.has(transaction)) return;
  const watch: Watch = {};
  watched.set(transaction, watch);
  transaction.on('query-error', (error: Error) => isDeadlock(error) && (watch.deadlock ??= error));
  if (dialect() === 'mysql') stopAfterDeadlock(transaction, watch);
}
