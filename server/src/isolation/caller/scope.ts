import type { Scope } from '../../rules/scope';
import { createSlot } from '../../strapi/app/context';
import { callerOf, currentRequest, type RequestContext } from '../../strapi/app/request';
import { hookAuthentication } from '../../strapi/hooks/authentication';

export const TENANT_HEADER = 'X-Tenant-ID';
export const GROUP_HEADER = 'X-Tenant-Group';

const SYSTEM: Scope = Object.freeze({
  caller: { kind: 'system' as const },
  guarded: false,
  accountsOpen: true,
});

interface Block {
  scope: Scope;
  /** A block holds only within the request that opened it, if a callback outlives that request. */
  request: RequestContext | undefined;
  outer: Block | undefined;
}

const blocks = createSlot<Block>();
const requestScopes = new WeakMap<RequestContext, Scope>();

function scopeOfRequest(request: RequestContext): Scope {
  const known = requestScopes.get(request);
  if (known && known.caller.kind !== 'visitor') return known;
  // Everyone is a visitor until Strapi has authenticated them.
  const caller = callerOf(request);
  if (known && caller.kind === 'visitor') return known;
  const scope: Scope = {
    caller,
    naming: request.get(TENANT_HEADER).trim() || undefined,
    request,
    defaultGroup: request.get(GROUP_HEADER).trim() || undefined,
    guarded: known?.guarded ?? false,
    accountsOpen: false,
  };
  requestScopes.set(request, scope);
  return scope;
}

export function currentScope(): Scope {
  const request = currentRequest();
  const block = blocks.get();
  if (block && block.request === request) return block.scope;
  return request ? scopeOfRequest(request) : SYSTEM;
}

/** The current scope and those around it, innermost first. */
export function activeScopes(): Scope[] {
  const request = currentRequest();
  const scopes: Scope[] = [];
  for (let block = blocks.get(); block; block = block.outer) scopes.push(block.scope);
  return request ? [...scopes, scopeOfRequest(request)] : scopes;
}

export const isSystem = (scope: Scope = currentScope()): boolean => scope.caller.kind === 'system';

/** `fn` is awaited inside the block, so that a lazy query that it returns runs there too. */
export function runIn<R>(scope: Scope, fn: () => R | Promise<R>): Promise<R> {
  return blocks.run(
    { scope, request: currentRequest(), outer: blocks.get() },
    async () => await fn()
  );
}

export const runUnscoped = <R>(fn: () => R | Promise<R>): Promise<R> => runIn(SYSTEM, fn);

export const withAccountsOpen = <R>(fn: () => R | Promise<R>): Promise<R> =>
  runIn({ ...currentScope(), accountsOpen: true }, fn);

export function openAccountsDuringAuthentication(): void {
  const set =
    (open: boolean) =>
    (request: RequestContext): void => {
      const scope = scopeOfRequest(request);
      if (!isSystem(scope)) scope.accountsOpen = open;
    };
  hookAuthentication({ started: set(true), finished: set(false) });
}
