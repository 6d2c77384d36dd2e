import { dialect, type Transaction } from './sql';

const CODES = ['40P01', 'ER_LOCK_DEADLOCK'];

export const isDeadlock = (error: any): boolean => CODES.includes(error?.code);

const watched = new WeakMap<Transaction, { deadlock?: Error }>();

/** The deadlock for which MySQL has undone this whole transaction. It would still accept a commit. */
export const undoneBy = (transaction: Transaction): Error | undefined =>
  watched.get(transaction)?.deadlock;

/**
 * MySQL ends the transaction of a deadlock's victim, and then commits each further statement by
 * itself, without its checks. So no statement is sent before the last one's answer, or after a deadlock.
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
