import { currentTransaction, type Transaction } from '../sql';
import { turnsByConnection } from './turns';

/** Reads on a connection whose turn it is, which is that of `transaction` if there is one. */
type Read<R> = (connection: object, transaction?: Transaction) => Promise<R>;

/**
 * For a statement that has the turn on `own`. It reads through Strapi's current transaction, to see
 * what that has written and to pass its locks. But the statement itself may be on another connection,
 * where plain Strapi would run it whatever state the transaction is in. So it reads on `own` if the
 * transaction has ended, has failed, or has a stream, whose reader may be waiting for the statement.
 */
export async function readFor<R>(own: object, read: Read<R>): Promise<R> {
  const transaction = await currentTransaction();
  const theirs = await transaction?.client.acquireConnection();
  if (!transaction || transaction.isCompleted()) return read(own);
  if (theirs === own) return read(own, transaction);
  const turns = turnsByConnection.get(theirs);
  if (!turns || turns.hasStream()) return read(own);
  return new Promise<R>((resolve) => {
    turns.take((end) => resolve(read(theirs, transaction).finally(end)));
  }).catch(() => read(own));
}
