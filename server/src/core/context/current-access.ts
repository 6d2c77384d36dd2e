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
  /** The one that it reads through. */
  transaction: Transaction | undefined;
}

type Loads = WeakMap<Scope, Load>;

const committed: Loads = new WeakMap();

/** Of a transaction that has changed groups or memberships. */
interface Change {
  /** Its own, since nobody else sees the change, and it may be rolled back. */
  loads: Loads;
  /** Those that made it. */
  scopes: Set<Scope>;
}

const changes = new WeakMap<Transaction, Change>();

export const changesAccess = (transaction: Transaction): boolean => changes.has(transaction);

const loadsIn = (transaction: Transaction | undefined): Loads =>
  (transaction && changes.get(transaction)?.loads) ?? committed;

/** The caller's reach, where having it takes no query. */
export const loadedAccess = (scope: Scope = currentScope()): Access | undefined =>
  loadsIn(openWork()?.transaction).get(scope)?.access;

/** The reach as this transaction sees it, or as it is outside any. `read` is called if none is kept. */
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

/** Read once per scope and never kept beyond it, so a change holds from the next request. */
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
    // Until now, work beside it has loaded what was before.
    forget(change.scopes);
  };
  transaction.executionPromise.then(atEnd, atEnd);
  transaction.on('query', ({ sql }: { sql: string }) => {
    if (/^\s*rollback\b/i.test(sql)) change.loads = new WeakMap();
  });
  return change;
}

/** Makes the running code load anew, and gives its scopes. */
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

/** Names whose share of the connection pool the caller's transactions take. */
export async function poolShareName(): Promise<string> {
  const scope = currentScope();
  if (isSystem(scope)) return currentRequest() ? 'platform requests' : 'platform jobs';
  // A visitor may still be signing in, when nothing should be decided about them yet.
  const access =
    scope.caller.kind === 'visitor'
      ? loadedAccess(scope)
      : await currentAccess(scope).catch(() => undefined);
  return (
    [...(access?.grants.keys() ?? [])].sort().join() ||
    String(access?.named?.id ?? 'no organization')
  );
}
