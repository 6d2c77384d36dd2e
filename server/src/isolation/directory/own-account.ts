import { toRowId } from '../../rules/ids';
import type { Scope } from '../../rules/scope';
import type { AccountKind } from '../../rules/uids';
import { currentScope } from '../caller/scope';

const signedIn = new WeakMap<object, Set<number>>();

/** An app's own sign-in route goes on working with the account, though its caller stays a visitor. */
export function noteSignIn(user: unknown): void {
  const { request } = currentScope();
  const id = toRowId(user);
  if (request && id) signedIn.set(request, (signedIn.get(request) ?? new Set<number>()).add(id));
}

/** The ids of the caller's account, and of any whose credentials this request has shown. */
export function ownAccounts(kind: AccountKind, { caller, request }: Scope): number[] {
  const shown = kind === 'user' && request ? (signedIn.get(request) ?? []) : [];
  return [...new Set([...(caller.kind === kind ? [caller.id] : []), ...shown])];
}
