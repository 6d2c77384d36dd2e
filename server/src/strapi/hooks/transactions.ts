import { captureContext, createSlot, outsideSteps } from '../host/context';
import { internals } from '../host/host';
import { asRoot, endAfterWork } from '../database/app-transactions';
import { undoneBy } from '../database/deadlocks';
import { explained } from '../database/explained';
import { needsHandle, openHandle } from '../database/handles';
import { joinToWrite } from '../database/joining';
import { openKnexHandle } from '../database/knex-handles';
import { mayRepeat, repeatable, untilNoDeadlock } from '../database/locks/retries';
import { dialect, type Transaction } from '../database/sql';
import { noteNestedContext } from '../database/transactions';
import {
  currentWork,
  failureOf,
  join,
  openWork,
  unexpectedTransaction,
  type Work,
} from '../database/work';
import { patch } from './patch';
import { KNEX, KNEX_CLIENT, part } from './places';
import { wrap } from '../host/wrap';

type Body = (tools: any) => Promise<unknown>;

/** Gives what must be done before a transaction takes a connection, if anything. */
type Prepare = () => Promise<unknown> | undefined;

/** True in work that a commit set off, such as Strapi reading an entry again for its event. */
export const committed = createSlot<true>();

const rolledBack = new WeakSet<Transaction>();

/** Strapi runs commit callbacks in the context of whoever commits, which may be another scope. */
const onCommit = ({ trx, onCommit: register }: any, callback: () => void): void => {
  const work = currentWork.get();
  const restore = captureContext();
  let called = false;
  register(() => {
    // Transactions that start in the context of a finished one share its callbacks.
    if (called || !trx.isCompleted() || rolledBack.has(trx)) return;
    if (work?.transaction === trx && failureOf(work)) return;
    called = true;
    restore(() => outsideSteps(() => committed.run(true, callback)));
  });
};

const withOwnTools = (tools: any, more: object = {}): object => ({
  ...tools,
  onCommit: (callback: () => void) => onCommit(tools, callback),
  ...more,
});

function asOutermost(body: Body, tools: any): Promise<unknown> {
  const { trx } = tools;
  const noteRollback = (): unknown => trx.isCompleted() || rolledBack.add(trx);
  const unlessUndone = <R>(result: R): R => {
    if (undoneBy(trx) && !trx.isCompleted()) throw explained(undoneBy(trx));
    return result;
  };
  const commit = (): Promise<void> => endAfterWork(trx, async () => unlessUndone(tools).commit());
  const rollback = (): Promise<void> => {
    noteRollback();
    return endAfterWork(trx, tools.rollback);
  };
  return asRoot(trx, () => body(withOwnTools(tools, { commit, rollback })))
    .then(unlessUndone)
    .catch((error: unknown) => {
      noteRollback();
      throw error;
    });
}

function asNested(body: Body, tools: any, more?: object): Promise<unknown> {
  noteNestedContext(tools.trx);
  const work = currentWork.get();
  if (work?.transaction === tools.trx) (work as Work).expected = true;
  return body(withOwnTools(tools, more));
}

const UNDO = new Error('Rolling back.');

/** To a hook that expects to be in none, its own transaction must be one that it can end. */
async function asSavepoint(open: (body: Body) => Promise<unknown>, body: Body): Promise<unknown> {
  const callbacks: Array<() => void> = [];
  const onRollback = (callback: () => void): unknown => callbacks.push(callback);
  const tell = (): void => callbacks.splice(0).forEach((callback) => callback());
  let result: Promise<unknown> | undefined;
  const untilEnd = (resolve: (value?: unknown) => void, reject: (error: Error) => void): void => {
    const own = currentWork.get();
    // The savepoint waits for the work inside it, which therefore cannot wait for its end.
    const ending = (settle: () => void) => async (): Promise<unknown> => {
      settle();
      return openWork() === own ? ended : undefined;
    };
    const [commit, rollback] = [ending(resolve), ending(() => reject(UNDO))];
    result = open((tools) => {
      tools.onRollback(tell);
      return asNested(body, tools, { commit, rollback, onRollback });
    });
    result.then(resolve, reject);
  };
  const ended: Promise<unknown> = joinToWrite(() => new Promise(untilEnd)).catch(
    (error: unknown) => {
      tell();
      if (error !== UNDO) throw error;
    }
  );
  await ended;
  return result;
}

/** On a connection of its own, a hook's knex would miss the row that it is about, or wait forever. */
function hookKnex(prepare: Prepare): void {
  patch(KNEX_CLIENT, 'runner', (original, query) => {
    const transaction = !query._connection && unexpectedTransaction();
    if (!transaction) return original(query);
    const runner = transaction.client.runner(query);
    wrap(runner, 'run', (run) => joinToWrite(run));
    return runner;
  });
  patch(KNEX, '_transaction', (original, container, ...rest) =>
    !container && unexpectedTransaction() ? openKnexHandle() : original(container, ...rest)
  );
  patch(KNEX_CLIENT, 'transaction', (original, container, config, outer) => {
    const transaction = unexpectedTransaction();
    if (transaction) return joinToWrite(() => transaction.transaction(container));
    const open = (): unknown => original(container, config, outer);
    return prepare()?.then(open) ?? open();
  });
}

export function hookTransactions(prepare: Prepare): void {
  const { db } = internals();

  patch(part('db'), 'transaction', (original, body) => {
    if (!body) return needsHandle() ? openHandle() : original();
    if (unexpectedTransaction()) return asSavepoint(original, body);
    return join(() => {
      if (db.inTransaction()) return original((tools: any) => asNested(body, tools));
      const open = (whole: Body): Promise<unknown> =>
        original((tools: any) => asOutermost(whole, tools));
      const restore = repeatable.get();
      if (!restore || !mayRepeat()) return open(body);
      return untilNoDeadlock((guard) => open((tools) => guard(() => body(tools))), restore);
    });
  });
  hookKnex(prepare);

  // A check made after waiting for a lock must see what the lock's last holder wrote. Under MySQL's
  // default, REPEATABLE READ, it would see the snapshot from before the wait.
  if (dialect() !== 'mysql') return;
  patch(part('db', 'dialect'), 'initialize', async (original, connection) => {
    await original(connection);
    const statement = 'set session transaction isolation level read committed';
    await db.connection.raw(statement).connection(connection);
  });
}
