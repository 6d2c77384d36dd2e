import { createSlot } from '../host/context';
import { isWrite } from './savepoints';
import { dialect } from './sql';
import { openWork, unexpectedTransaction, type Work } from './work';

/** Who has changed the write's transaction, since a hook opened one without a callback. */
interface Changes {
  own: boolean;
  others: boolean;
}

const openIn = new WeakMap<Work, Set<Changes>>();

const givenIn = createSlot<Work>();

/** Runs a query builder that was given a transaction, so that it counts as that one's statement. */
export const asGiven = <R>(execute: () => R): R =>
  unexpectedTransaction() ? givenIn.run(openWork(), execute) : execute();

/**
 * Keeps `changes` up to date, until the function that it returns is called. `onAbort` hears of a
 * failure after which PostgreSQL refuses every query, where a rollback would undo nothing else.
 */
export function watchChanges(work: Work, changes: Changes, onAbort: () => void): () => void {
  const { transaction } = work;
  const rivals = openIn.get(work) ?? new Set();
  openIn.set(work, rivals.add(changes));
  // Only a knex statement that was given the transaction runs without work of its own.
  const isDirect = (): boolean => openWork() === work;
  let hasOwnSavepoints = false;
  const onError = (_: unknown, { sql }: { sql: string }): void => {
    if (dialect() !== 'postgres' || !isDirect() || /^rollback\b/i.test(sql)) return;
    changes.own = true;
    if (!changes.others && rivals.size === 1 && !hasOwnSavepoints) onAbort();
  };
  const onQuery = (statement: { sql: string }): void => {
    hasOwnSavepoints ||= isDirect() && /^savepoint (?!tenancy_)/i.test(statement.sql);
    if (!isWrite(statement) || /^(savepoint|release|rollback)\b/i.test(statement.sql)) return;
    const isOwn = isDirect() || givenIn.get() === work;
    changes.own ||= isOwn;
    changes.others ||= !isOwn || rivals.size > 1;
  };
  transaction.setMaxListeners(0).on('query', onQuery).on('query-error', onError);
  return () => {
    rivals.delete(changes);
    transaction.off('query', onQuery).off('query-error', onError);
  };
}
