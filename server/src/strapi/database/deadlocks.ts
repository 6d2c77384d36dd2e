import { dialect, type Transaction } from './sql';

const CODES = ['40P01', 'ER_LOCK_DEADLOCK'];

export const isDeadlock = (error: any): boolean => CODES.includes(error?.code);

const watched = new WeakMap<Transaction, { deadlock?: Error }>();

/**
 * The deadlock for which MySQL rolled this transaction back, if any. A commit would still succeed.
 */
export const undoneBy = (transaction: Transaction): Error | undefined =>
  watched.get(transaction)?.deadlock;

/**
 * After a deadlock, MySQL rolls back the victim's transaction and then autocommits each further
 * statement, which a failed check could not undo. So this sends a statement only after the previous
 * one has answered, and rejects all but COMMIT and ROLLBACK after a deadlock.
 */
export function watchForDeadlocks(transaction: Transaction): void {
  if (dialect() !== 'mysql' || watched.has(transaction)) return;
  const watch: { deadlock?: Error } = {};
  watched.set(transaction, watch);
  const { client } = transaction as any;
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
