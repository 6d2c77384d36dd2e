import { toRowId } from '../../common/ids';
import type { AccountKind } from '../../common/uids';
import { awaitsAuthentication, callerOf, currentRequest } from '../../strapi/app/request';
import type { Scope } from './caller';

const signedIn = new WeakMap<object, Set<number>>();

/**
 * Lets the rest of the request use this account. An app's own sign-in route needs that, because its
 * caller remains a visitor.
 */
export function noteSignIn(user: unknown): void {
  const request = currentRequest();
  const id = toRowId(user);
  if (request && id) signedIn.set(request, (signedIn.get(request) ?? new Set<number>()).add(id));
}

/** Issuing a JWT in a visitor's request signs them in. In any other it is for someone else. */
export function noteIssuedToken(user: unknown): void {
  const request = currentRequest();
  if (request && callerOf(request).kind === 'visitor' && !awaitsAuthentication(request))
    noteSignIn(user);
}

/** The ids of the caller's account, and of any that this request has registered or signed in. */
export function ownAccounts(kind: AccountKind, { caller, request }: Scope): number[] {
  const shown = kind === 'user' && request ? (signedIn.get(request) ?? []) : [];
  return [...new Set([...(caller.kind === kind ? [caller.id] : []), ...shown])];
}
