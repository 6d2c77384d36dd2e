import { isWrite } from './savepoints';
import type { Transaction } from './sql';
import { closest, currentWork, openWork, type Work } from './work';

/** What `strapi.db.transaction()` gives without a callback. */
interface Handle {
  get(): Transaction;
  commit(): Promise<void>;
  rollback(): Promise<void>;
}

interface Changes {
  own: boolean;
  others: boolean;
}

const openIn = new WeakMap<Work, Set<Changes>>();

const inseparable = (): Error =>
  new Error(
    'A lifecycle hook rolled back a transaction while other writes ran beside it, so the whole ' +
      'write was undone. In a hook, use strapi.db.transaction(callback), and undo it by throwing.'
  );

/** Notes who changes the transaction, until the function that it returns is called. */
function watch(work: Work, changes: Changes): () => void {
  const { transaction } = work;
  const rivals = openIn.get(work) ?? new Set();
  openIn.set(work, rivals.add(changes));
  // Only a statement that was given the transaction runs without work of its own.
  const isOwn = (): boolean => openWork() === work;
  const onError = (): void => void (changes.own ||= isOwn());
  const onQuery = (statement: { sql: string }): void => {
    if (!isWrite(statement) || /^(savepoint|release|rollback)\b/i.test(statement.sql)) return;
    changes.own ||= isOwn();
    changes.others ||= !isOwn() || rivals.size > 1;
  };
  transaction.setMaxListeners(0).on('query', onQuery).on('query-error', onError);
  return () => {
    rivals.delete(changes);
    transaction.off('query', onQuery).off('query-error', onError);
  };
}

let count = 0;

/**
 * A transaction without a callback, for a hook that expects to be in none. Its end is not known in
 * advance, so other writes cannot wait for it, and its savepoint serves only where there were none.
 */
export async function openHandle(): Promise<Handle> {
  const work = openWork() as Work;
  const { transaction } = work;
  const savepoint = `savepoint tenancy_handle_${(count += 1)}`;
  const execute = (sql: string): Promise<unknown> =>
    currentWork.run(work, async () => await transaction.raw(sql));
  await execute(savepoint);
  const changes = { own: false, others: false };
  const stop = watch(work, changes);
  let isOpen = true;
  const end = async (undo: boolean): Promise<void> => {
    if (!isOpen) return;
    isOpen = false;
    stop();
    if (!undo || !changes.own) return;
    if (!changes.others) return void (await execute(`rollback to ${savepoint}`));
    const error = inseparable();
    (closest(work, ({ queue }) => queue !== undefined) as Work).failure ??= { error };
    throw error;
  };
  return { get: () => transaction, commit: () => end(false), rollback: () => end(true) };
}
