import { createSlot, withoutContext } from '../../host/context';

// A statement can hold a connection before its caller's groups are known. Loading them on another
// connection could wait forever for a pool that such statements have emptied.

const loans = createSlot<{ connection?: object }>();

/** Has the plugin's own SQL in `fn` use this connection. It has no caller, and is in no transaction of Strapi's. */
export async function borrowing<R>(connection: object, fn: () => Promise<R>): Promise<R> {
  const loan: { connection?: object } = { connection };
  try {
    return await withoutContext(() => loans.run(loan, fn));
  } finally {
    delete loan.connection;
  }
}

export const borrowedConnection = (): object | undefined => loans.get()?.connection;
