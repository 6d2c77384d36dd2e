import { internals } from '../host/host';
import { currentTransaction, dialect, withTransaction } from './sql';

/**
 * Lets every `run` within `fn` see the database as it was at one moment, whatever is written
 * meanwhile. Inside a transaction of the caller's, it sees what that one does.
 */
export async function inSnapshot<R>(fn: () => Promise<R>): Promise<R> {
  if (await currentTransaction()) return fn();
  // SQLite's transactions are always serializable.
  const options = dialect() === 'sqlite' ? {} : { isolationLevel: 'repeatable read' };
  return internals().db.connection.transaction(
    (transaction: any) => withTransaction(transaction, fn),
    options
  );
}
