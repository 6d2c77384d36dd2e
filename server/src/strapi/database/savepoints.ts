import { refusal } from '../host/errors';
import { connectionTimeout, type Transaction } from './sql';
import { closest, currentWork, type Work } from './work';

interface Savepoint {
  work: Work;
  ended: Promise<void>;
}

const stacks = new WeakMap<Transaction, Savepoint[]>();

/** knex gives the statements that end a transaction as plain text. */
const isWrite = (statement: any): boolean =>
  typeof statement !== 'string' && !/^\s*(select|with recursive)\b/i.test(statement.sql);

function waitFor({ ended }: Savepoint): Promise<void> {
  const message =
    'Two writes in one transaction waited for each other. Make them one after the other.';
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(refusal('WRITE_CONFLICT', message)), connectionTimeout());
    void ended.then(() => resolve(clearTimeout(timer)));
  });
}

/**
 * Rolling back to a savepoint undoes every write since it was set. So while one is open, the writes
 * of other work in the same transaction wait.
 */
function delayOtherWrites(transaction: Transaction): Savepoint[] {
  const stack: Savepoint[] = [];
  const { client } = transaction;
  const query = client.query.bind(client);
  client.query = function queryWhenFree(connection: unknown, statement: unknown): Promise<unknown> {
    const open = stack.at(-1);
    if (!open || !isWrite(statement) || closest(currentWork.get(), (work) => work === open.work))
      return query(connection, statement);
    return waitFor(open).then(() => queryWhenFree(connection, statement));
  };
  stacks.set(transaction, stack);
  return stack;
}

/**
 * If `fn` throws, undoes all that it wrote and nothing else. Call it from the enclosing work's
 * queue.
 */
export async function withSavepoint<R>(work: Work, fn: () => Promise<R>): Promise<R> {
  const { transaction } = work;
  const stack = stacks.get(transaction) ?? delayOtherWrites(transaction);
  const execute = (sql: string): Promise<unknown> =>
    currentWork.run(work, async () => await transaction.raw(sql));
  const savepoint = `savepoint tenancy_${stack.length}`;
  let end = (): void => undefined;
  stack.push({ work, ended: new Promise((resolve) => (end = resolve)) });
  let isSet = false;
  try {
    await execute(savepoint);
    isSet = true;
    const result = await fn();
    await execute(`release ${savepoint}`);
    return result;
  } catch (error) {
    // After a deadlock MySQL has already rolled back, and the savepoint is gone.
    if (isSet) await execute(`rollback to ${savepoint}`).catch(() => undefined);
    throw error;
  } finally {
    stack.pop();
    end();
  }
}
