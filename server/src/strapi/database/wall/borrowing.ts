import { createSlot } from '../../app/context';
import { outsideWork } from '../work';

// A statement can hold a connection before its caller's groups are known. Loading them on another
// connection could wait forever for a pool that such statements have emptied.

const loans = createSlot<{ connection?: object }>();

/** Has the queries of `fn` use this connection, where they would take one from the pool. */
export async function borrowing<R>(connection: object, fn: () => Promise<R>): Promise<R> {
  const loan: { connection?: object } = { connection };
  try {
    return await outsideWork(() => loans.run(loan, fn));
  } finally {
    delete loan.connection;
  }
}

export const borrowedConnection = (): object | undefined => loans.get()?.connection;
