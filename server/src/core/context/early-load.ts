import type { Caller } from '../../common/caller';
import { setting } from '../../config';
import { currentRequest, isGraphqlRequest, type RequestContext } from '../../strapi/app/request';
import { describeRoute } from '../../strapi/app/routes';
import { inTransaction } from '../../strapi/database/sql';
import { scopedType } from '../plan/registry';
import type { Scope } from './caller';
import { loadMemberships, type Memberships } from './memberships';
import { selectorAsSent } from './request-selector';
import { currentScope } from './scope';
import type { TenantSelector } from './selector';

// Strapi sends several statements to authenticate a request. On a route that will need the caller's
// memberships, the plugin loads them in parallel with those statements.

const loads = new WeakMap<object, { key: string; memberships: Promise<Memberships | undefined> }>();

const keyOf = (caller: Caller, { identifiers }: TenantSelector): string =>
  JSON.stringify([caller, identifiers]);

const needsAccess = (request: RequestContext): boolean =>
  request.state.route?.info?.type === 'content-api' &&
  (isGraphqlRequest(request) ||
    scopedType(describeRoute(request.state.route).uid ?? '') !== undefined);

/** Call during authentication, with who the caller is likely to be. A wrong guess goes unused. */
export function loadEarly(caller: Caller): void {
  const scope = currentScope();
  const request = scope.request as RequestContext | undefined;
  if (!request || scope.caller.kind !== 'visitor' || setting('resolveOrganization')) return;
  if (!needsAccess(request)) return;
  const selector = selectorAsSent(request, scope);
  const memberships = loadMemberships(caller, selector.identifiers, selector.further?.identifiers);
  loads.set(request, {
    key: keyOf(caller, selector),
    memberships: memberships.catch(() => undefined),
  });
}

export const forgetEarlyLoad = (): unknown => loads.delete(currentRequest() ?? {});

/** Loads the caller's memberships. A matching early load is used instead, but only once. */
export async function membershipsFor(scope: Scope, selector: TenantSelector): Promise<Memberships> {
  const { caller, request } = scope;
  const early = request && loads.get(request);
  // A transaction must not wait for a statement that may be waiting for its connection.
  const fits = early?.key === keyOf(caller, selector) && !inTransaction();
  if (fits) loads.delete(request as object);
  return (
    (fits && (await early.memberships)) ||
    loadMemberships(caller, selector.identifiers, selector.further?.identifiers)
  );
}
