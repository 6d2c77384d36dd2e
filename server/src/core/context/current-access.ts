import { currentRequest } from '../../strapi/app/request';
import { currentTransaction, type Transaction } from '../../strapi/database/sql';
import { onUndo } from '../../strapi/database/transactions';
import { openWork } from '../../strapi/database/work';
import { type Access, EVERYTHING } from './access';
import type { Scope } from './caller';
import { computeAccess } from './compute-access';
import { forgetEarlyLoad } from './early-load';
import { activeScopes, currentScope, isSystem } from './scope';

interface Load {
  reading: Promise<Access>;
  access?: Access;
  /** The transaction in which the access is read. */
  transaction: Transaction | undefined;
}

type Loads = WeakMap<Scope, Load>;

const committed: Loads = new WeakMap();

/** The state of a transaction that has changed groups or memberships. */
interface Change {
  /** The transaction's own cache, because only it sees the change, which may be rolled back. */
  loads: Loads;
  /** The scopes that made the change. */
  scopes: Set<Scope>;
}

const changes = new WeakMap<Transaction, Change>();

export const changesAccess = (transaction: Transaction): boolean => changes.has(transaction);

const loadsIn = (transaction: Transaction | undefined): Loads =>
  (transaction && changes.get(transaction)?.loads) ?? committed;

/** The caller's access, if it is already loaded. */
export const loadedAccess = (scope: Scope = currentScope()): Access | undefined =>
  loadsIn(openWork()?.transaction).get(scope)?.access;

/**
 * The access as this transaction sees it, or the committed access if there is no transaction. Calls
 * `read` if it is not cached.
 */
export async function accessThrough(
  scope: Scope,
  transaction: Transaction | undefined,
  read: () => Promise<Access>
): Promise<Access> {
  const loads = loadsIn(transaction);
  const kept = loads.get(scope)?.access;
  if (kept) return kept;
  const load: Load = { reading: read(), transaction };
  loads.set(scope, load);
  try {
    return (scope.access = load.access = await load.reading);
  } catch (error) {
    if (loads.get(scope) === load) loads.delete(scope);
    throw error;
  }
}

/**
 * The caller's access. It is loaded once for each scope and not cached beyond that, so a change of
 * membership applies from the next request.
 */
export async function currentAccess(scope: Scope = currentScope()): Promise<Access> {
  if (isSystem(scope)) return EVERYTHING;
  const loaded = loadedAccess(scope);
  if (loaded) return loaded;
  const transaction = await currentTransaction();
  const latest = loadsIn(transaction).get(scope);
  // Waiting for a load outside one's own transaction can deadlock a pool of one connection.
  if (latest && latest.transaction === transaction) return latest.reading;
  return accessThrough(scope, transaction, () => computeAccess(scope));
}

function forget(scopes: Iterable<Scope>): void {
  for (const scope of scopes) committed.delete(scope);
}

function watch(transaction: Transaction): Change {
  const change: Change = { loads: new WeakMap(), scopes: new Set() };
  changes.set(transaction, change);
  const atEnd = (): void => {
    changes.delete(transaction);
    // While the transaction was open, code outside it may have cached the old access.
    forget(change.scopes);
  };
  transaction.executionPromise.then(atEnd, atEnd);
  transaction.on('query', ({ sql }: { sql: string }) => {
    if (/^\s*rollback\b/i.test(sql)) change.loads = new WeakMap();
  });
  return change;
}

/** Clears the cached access of the active scopes, and returns those scopes. */
function forgetActive(transaction: Transaction | undefined): Scope[] {
  const scopes = activeScopes();
  forget(scopes);
  forgetEarlyLoad();
  const change = transaction && changes.get(transaction);
  if (change) change.loads = new WeakMap();
  return scopes;
}

/** Call after changing groups or memberships, so that the rest of the request sees the change. */
export function forgetAccess(): void {
  const transaction = openWork()?.transaction;
  const scopes = forgetActive(transaction);
  if (!transaction) return;
  const change = changes.get(transaction) ?? watch(transaction);
  for (const scope of scopes) change.scopes.add(scope);
}

onUndo(forgetActive);

/** The key of the share of the connection pool that the caller's transactions count against. */
export async function poolShareName(): Promise<string> {
  const scope = currentScope();
  if (isSystem(scope)) return currentRequest() ? 'platform requests' : 'platform jobs';
  // A visitor may still be signing in, so it is too early to load their access.
  const access =
    scope.caller.kind === 'visitor'
      ? loadedAccess(scope)
      : await currentAccess(scope).catch(() => undefined);
  return (
    [...(access?.grants.keys() ?? [])].sort().join() ||
    String(access?.named?.id ?? 'no organization')
  );
}
