import { setImmediate } from 'node:timers/promises';

import { currentTransaction, type Transaction } from '../sql';
import { borrowing } from './borrowing';
import { turnsByConnection } from './turns';

/** Reads on a connection whose turn it is, which is that of `transaction` if there is one. */
type Read<R> = (connection: object, transaction?: Transaction) => Promise<R>;

/** The app has sent the transaction nothing, and would not learn that an error has spoiled it. */
async function harmlessly<R>(connection: any, read: () => Promise<R>): Promise<R> {
  const send = (sql: string): Promise<unknown> =>
    borrowing(connection, () => connection.query(sql));
  await send('savepoint tenancy_load');
  try {
    return await read();
  } finally {
    await send('rollback to tenancy_load; release tenancy_load');
  }
}

/**
 * For a statement that has the turn on `own`. It reads through Strapi's current transaction, to see
 * what that has written and to pass its locks. But the statement may be on another connection, where
 * plain Strapi would run it whatever that transaction does. So it reads on `own` if the transaction has
 * ended or failed, or is busy and may be waiting for the statement. A stream's reader often is.
 */
export async function readFor<R>(
  own: object,
  isWorthWaitingFor: (transaction: Transaction) => boolean,
  read: Read<R>
): Promise<R> {
  const transaction = await currentTransaction();
  const theirs = await transaction?.client.acquireConnection();
  const turns = turnsByConnection.get(theirs);
  // A stream that its reader has just left takes some ticks to close.
  if (theirs !== own && turns?.hasStream()) await setImmediate();
  if (!transaction || !turns || transaction.isCompleted()) return read(own);
  if (theirs === own) return read(own, transaction);
  if (turns.hasStream() || (turns.isBusy() && !isWorthWaitingFor(transaction))) return read(own);
  return new Promise<R>((resolve) => {
    turns.take((end) => resolve(harmlessly(theirs, () => read(theirs, transaction)).finally(end)));
  }).catch(() => read(own));
}
