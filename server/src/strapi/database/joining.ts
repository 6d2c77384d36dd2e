import { outsideSteps } from '../host/context';
import { dialect } from './sql';
import { asUnit } from './transactions';
import { currentWork, join, unexpectedTransaction, type Work } from './work';

/** `join` for a write. Where the app expects no transaction, it fails by itself, as it would there. */
export const joinToWrite = <R>(write: () => Promise<R>): Promise<R> =>
  unexpectedTransaction() ? asUnit(() => outsideSteps(write)) : join(write);

/** `join` for a read, whose failure spoils the whole transaction only in PostgreSQL. */
export function joinToRead<R>(read: () => Promise<R>): Promise<R> {
  if (dialect() !== 'postgres' || !unexpectedTransaction()) return join(read);
  return joinToWrite(() => {
    // The queries that populate it need no savepoints of their own.
    (currentWork.get() as Work).expected = true;
    return read();
  });
}
