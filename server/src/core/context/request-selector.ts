import type { Caller } from '../../common/caller';
import { setting } from '../../config';
import type { RequestContext } from '../../strapi/app/request';
import { extensionPoint } from '../../strapi/host/extension-point';
import { bypass } from './bypass';
import type { Scope } from './caller';
import { currentScope, isSystem, TENANT_HEADER } from './scope';
import { selectorByKey, type TenantSelector, UNKNOWN, UNNAMED } from './selector';

// Koa takes `host` from X-Forwarded-Host only where the app trusts its proxy.

/** By request, and by caller because a request is a visitor's until Strapi has authenticated it. */
const answers = new WeakMap<object, Map<Caller, Promise<unknown>>>();

function askApp({ caller, request }: Scope): Promise<unknown> | undefined {
  const resolve = setting('resolveOrganization');
  if (!resolve || !request) return undefined;
  const known = answers.get(request) ?? new Map<Caller, Promise<unknown>>();
  answers.set(request, known);
  // Unscoped, because a scoped query in it would wait for the very reach that it decides.
  const answer =
    known.get(caller) ?? bypass('configuration function', () => resolve(request as RequestContext));
  known.set(caller, answer);
  return answer;
}

/** The panel has a switcher, and is the same on whichever host it is served. */
const isPanel = ({ caller, request }: Scope): boolean =>
  caller.kind === 'adminUser' ||
  (request as RequestContext | undefined)?.state.route?.info?.type === 'admin';

/**
 * Call before a transaction takes a connection: the app's function may need one too, and nothing
 * that holds one may wait for that. Its error is kept for whatever needs the answer.
 */
export function askAppEarly(): Promise<unknown> | undefined {
  const scope = currentScope();
  return isSystem(scope) || isPanel(scope) ? undefined : askApp(scope)?.catch(() => undefined);
}

async function selectorByApp(scope: Scope): Promise<TenantSelector | undefined> {
  const key = await askApp(scope);
  if (key === undefined) return undefined;
  if (key === null || key === '') return UNNAMED;
  // It may hand on what the caller sent, such as a repeated query parameter.
  return typeof key === 'string' ? selectorByKey(key) : UNKNOWN;
}

/** Tells caches downstream that the answer depends on who asks, and for which organization. */
export function varyByCaller(request: RequestContext): void {
  request.vary(`Authorization, ${TENANT_HEADER}, Origin`);
  if (request.app.proxy) request.vary('X-Forwarded-Host');
}

const selectorByHeader = ({ tenantId }: Scope): TenantSelector | undefined =>
  tenantId === undefined ? undefined : selectorByKey(tenantId);

/** Lets a feature name the organization by more than the header. */
interface SelectorSource {
  /** For a request to the content API. Undefined leaves it to the header. */
  ofRequest(request: RequestContext, scope: Scope): TenantSelector | undefined;
  /** Has the last word, for every caller outside the admin panel. */
  complete(selector: TenantSelector, scope: Scope): TenantSelector;
}

export const selectorSources = extensionPoint<SelectorSource>();

const completed = (selector: TenantSelector, scope: Scope): TenantSelector =>
  isPanel(scope)
    ? selector
    : selectorSources.all().reduce((named, { complete }) => complete(named, scope), selector);

/** What a request to the content API names, where the app has no say in it. */
export function selectorAsSent(request: RequestContext, scope: Scope): TenantSelector {
  const selected = selectorSources
    .all()
    .map(({ ofRequest }) => ofRequest(request, scope))
    .find(Boolean);
  return completed(selected ?? selectorByHeader(scope) ?? UNNAMED, scope);
}

async function selectorOfRequest(request: RequestContext, scope: Scope): Promise<TenantSelector> {
  // Only an answer that needed the caller's reach comes here.
  varyByCaller(request);

  if (isPanel(scope)) return selectorByHeader(scope) ?? UNNAMED;
  const byApp = await selectorByApp(scope);
  return byApp ? completed(byApp, scope) : selectorAsSent(request, scope);
}

/** A front end whose variable for the organization is not set sends the header empty. */
export function hasEmptyHeader(scope: Scope): boolean {
  const request = scope.request as RequestContext | undefined;
  return request?.headers[TENANT_HEADER.toLowerCase()] === '' && !isPanel(scope);
}

const selectors = new WeakMap<Scope, Promise<TenantSelector>>();

/** Worked out when first needed, and once, so that a request cannot change its organization. */
export function selectorOf(scope: Scope): TenantSelector | Promise<TenantSelector> {
  if (!scope.request) return completed(selectorByHeader(scope) ?? UNNAMED, scope);
  const selector =
    selectors.get(scope) ?? selectorOfRequest(scope.request as RequestContext, scope);
  selectors.set(scope, selector);
  return selector;
}
