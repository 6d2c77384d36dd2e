import { EVERYTHING, type Reach } from '../../rules/reach';
import type { Scope } from '../../rules/scope';
import { currentTransaction, type Transaction } from '../../strapi/database/sql';
import { onUndo } from '../../strapi/database/transactions';
import { openWork } from '../../strapi/database/work';
import { computeReach } from './compute-reach';
import { forgetEarlyLoad } from './early-load';
import { activeScopes, currentScope, isSystem } from './scope';

interface Load {
  reach: Promise<Reach>;
  done: boolean;
  /** The one that it reads through. */
  transaction: Transaction | undefined;
}

const loads = new WeakMap<Scope, Load>();

/** The transactions that have changed groups or memberships, each with the scopes that did so. */
const changers = new WeakMap<Transaction, Set<Scope>>();

export function isReachLoaded(scope: Scope): boolean {
  const load = loads.get(scope);
  if (!load?.done) return false;
  // A load beside such a transaction has missed its changes.
  const transaction = openWork()?.transaction;
  return !transaction || transaction === load.transaction || !changers.has(transaction);
}

/** The caller's reach, where having it takes no query. */
export const loadedReach = (scope: Scope = currentScope()): Reach | undefined =>
  isReachLoaded(scope) ? scope.reach : undefined;

/** Keeps for the scope what is being read through this transaction, or outside any. */
export async function keepReach(
  scope: Scope,
  transaction: Transaction | undefined,
  reading: Promise<Reach>
): Promise<Reach> {
  const load: Load = { reach: reading, done: false, transaction };
  loads.set(scope, load);
  try {
    const reach = await reading;
    // A load that began later may have finished first.
    if (!loads.get(scope)?.done) scope.reach = reach;
    load.done = true;
    return reach;
  } catch (error) {
    if (loads.get(scope) === load) loads.delete(scope);
    throw error;
  }
}

/** Read once per scope and never kept beyond it, so a change holds from the next request. */
export async function currentReach(scope: Scope = currentScope()): Promise<Reach> {
  if (isSystem(scope)) return EVERYTHING;
  if (isReachLoaded(scope)) return scope.reach as Reach;
  const transaction = await currentTransaction();
  const latest = loads.get(scope);
  // Waiting for a load outside one's own transaction can deadlock a pool of one connection.
  if (latest && (latest.transaction === transaction || isReachLoaded(scope))) return latest.reach;
  return keepReach(scope, transaction, computeReach(scope));
}

/** Its changes may be rolled back, and until it commits, other connections read what was before. */
function forgetAtEnd(transaction: Transaction, scopes: Scope[]): void {
  const all = changers.get(transaction) ?? new Set();
  const forget = (): void => all.forEach((scope) => loads.delete(scope));
  if (!changers.has(transaction)) transaction.executionPromise.then(forget, forget);
  changers.set(transaction, all);
  for (const scope of scopes) all.add(scope);
}

/** Call after changing groups or memberships, so that the rest of the request sees the change. */
export function forgetReach(): void {
  const scopes = activeScopes();
  for (const scope of scopes) loads.delete(scope);
  forgetEarlyLoad();
  const transaction = openWork()?.transaction;
  if (transaction) forgetAtEnd(transaction, scopes);
}

onUndo(forgetReach);
