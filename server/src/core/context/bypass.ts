import type { RequestContext } from '../../strapi/app/request';
import { createStepSlot } from '../../strapi/host/context';
import type { Scope } from './caller';
import { currentScope, isSystem, runIn, scopeOfRequest, SYSTEM } from './scope';

// Every way to switch the rule off is in this file, apart from these two:
//
// - The plugin's own SQL (`run` in strapi/database/sql.ts) is never scoped. It has to see all
//   tenants to keep them apart.
// - Writes are not checked before the tables are ready, or in Strapi's own import
//   (write/suspension.ts).

/** The reasons for which code runs unscoped. What it reads must not go to the caller unchecked. */
type Reason =
  /** The app called `runUnscoped`. */
  | 'the app asked'
  /** A function in the app's configuration, which decides for the platform. */
  | 'configuration function'
  /** Work that no tenant started: start-up, a platform job, the end of Strapi's import. */
  | 'platform job'
  /** An event is filtered by the access of its webhook or listener, and not by its emitter's. */
  | 'event delivery'
  /** A service has checked that the caller may do this to a whole organization, or across them. */
  | 'authorized operation'
  /**
   * A service reads or writes an organization, one of the plugin's records, or Strapi's roles,
   * tokens and accounts. The service itself decides what to show.
   */
  | 'service bookkeeping'
  /** A new version or locale keeps the links that its author cannot see. */
  | 'copy of a version'
  /** Strapi reads an entry that the caller has just written, for its event. */
  | 'event of own write'
  /**
   * Stored files and folder paths are shared by all tenants, and must not collide or be left
   * behind.
   */
  | 'file storage';

/** With these reasons, the plugin is still doing what its caller asked for. */
const FOR_CALLER: Reason[] = ['authorized operation', 'service bookkeeping', 'file storage'];

const askedBy = new WeakMap<Scope, Scope>();

/** The scope of whoever asked for the running work, even while a service does it unscoped. */
export const askingScope = (scope: Scope = currentScope()): Scope => askedBy.get(scope) ?? scope;

/** Runs `fn` unscoped. Search for a reason to find each use. */
export function bypass<R>(reason: Reason, fn: () => R | Promise<R>): Promise<R> {
  if (!FOR_CALLER.includes(reason)) return runIn(SYSTEM, fn);
  const scope = Object.freeze({ ...SYSTEM });
  askedBy.set(scope, askingScope());
  return runIn(scope, fn);
}

/** Lifts the isolation of accounts only, because sign-in must find an account in any tenant. */
export const withAccountsOpen = <R>(fn: () => R | Promise<R>): Promise<R> =>
  runIn({ ...currentScope(), accountsOpen: true }, fn);

/**
 * Lifts the isolation of accounts while Strapi looks up the account for a request's credentials.
 */
export function setAuthenticating(request: RequestContext, isAuthenticating: boolean): void {
  const scope = scopeOfRequest(request);
  if (!isSystem(scope)) scope.accountsOpen = isAuthenticating;
}

/**
 * The rows that Strapi's validator and its search for a free UID see instead of the caller's.
 * Neither returns a row to the caller.
 */
export interface ValidatorView {
  /**
   * Where a value of this type must be unique: in one organization (its id), among ownerless
   * entries (null), or in the whole app ('all').
   */
  unique?: { uid: string; organization: number | null | 'all' };
  /** Counts see every row, so that Strapi finds the hidden links of a version that it copies. */
  countsAll?: boolean;
}

export const validatorView = createStepSlot<ValidatorView>();
