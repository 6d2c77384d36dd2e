import type { Caller } from '../../common/caller';
import { setting } from '../../config';
import { currentRequest, isGraphqlRequest, type RequestContext } from '../../strapi/app/request';
import { describeRoute } from '../../strapi/app/routes';
import { inTransaction } from '../../strapi/database/sql';
import { ownedType } from '../plan/registry';
import type { Scope } from './caller';
import { type Holdings, loadHoldings } from './holdings';
import { namingAsSent } from './naming';
import { currentScope } from './scope';
import type { Naming } from './selectors';

// Strapi takes several statements to authenticate a request. On a route that will need the caller's
// holdings, the statement for those runs beside them.

const loads = new WeakMap<object, { key: string; holdings: Promise<Holdings | undefined> }>();

const keyOf = (caller: Caller, { clues }: Naming): string => JSON.stringify([caller, clues]);

const needsReach = (request: RequestContext): boolean =>
  request.state.route?.info?.type === 'content-api' &&
  (isGraphqlRequest(request) ||
    ownedType(describeRoute(request.state.route).uid ?? '') !== undefined);

/** Call during authentication, with who the caller is likely to be. A wrong guess goes unused. */
export function loadEarly(caller: Caller): void {
  const scope = currentScope();
  const request = scope.request as RequestContext | undefined;
  if (!request || scope.caller.kind !== 'visitor' || setting('resolveOrganization')) return;
  if (!needsReach(request)) return;
  const naming = namingAsSent(request, scope);
  const holdings = loadHoldings(caller, naming.clues, naming.further?.clues);
  loads.set(request, { key: keyOf(caller, naming), holdings: holdings.catch(() => undefined) });
}

export const forgetEarlyLoad = (): unknown => loads.delete(currentRequest() ?? {});

/** From the early load if there is one that fits, which serves once. */
export async function holdingsFor(scope: Scope, naming: Naming): Promise<Holdings> {
  const { caller, request } = scope;
  const early = request && loads.get(request);
  // A transaction must not wait for a statement that may be waiting for its connection.
  const fits = early?.key === keyOf(caller, naming) && !inTransaction();
  if (fits) loads.delete(request as object);
  return (
    (fits && (await early.holdings)) || loadHoldings(caller, naming.clues, naming.further?.clues)
  );
}
