import type { Caller } from '../../common/caller';
import { setting } from '../../config';
import type { RequestContext } from '../../strapi/app/request';
import { extensionPoint } from '../../strapi/host/extension-point';
import { bypass } from './bypass';
import type { Scope } from './caller';
import { currentScope, isSystem, TENANT_HEADER } from './scope';
import { selectorByKey, type TenantSelector, UNKNOWN, UNNAMED } from './selector';

// Koa takes `host` from X-Forwarded-Host only where the app trusts its proxy.

/**
 * The results of `resolveOrganization`, by request and then by caller. A request's caller changes
 * from a visitor when Strapi authenticates it.
 */
const answers = new WeakMap<object, Map<Caller, Promise<unknown>>>();

function askApp({ caller, request }: Scope): Promise<unknown> | undefined {
  const resolve = setting('resolveOrganization');
  if (!resolve || !request) return undefined;
  const known = answers.get(request) ?? new Map<Caller, Promise<unknown>>();
  answers.set(request, known);
  // Unscoped, because a scoped query in the function would wait for the access that it decides.
  const answer =
    known.get(caller) ?? bypass('configuration function', () => resolve(request as RequestContext));
  known.set(caller, answer);
  return answer;
}

/** The admin panel selects an organization with its switcher, never by its host name. */
const isPanel = ({ caller, request }: Scope): boolean =>
  caller.kind === 'adminUser' ||
  (request as RequestContext | undefined)?.state.route?.info?.type === 'admin';

/**
 * Calls `resolveOrganization` before a transaction takes a connection. The function may need a
 * connection too, so waiting for it in a transaction could deadlock the pool. If it throws, the
 * error is thrown later, to the code that needs the result.
 */
export function askAppEarly(): Promise<unknown> | undefined {
  const scope = currentScope();
  return isSystem(scope) || isPanel(scope) ? undefined : askApp(scope)?.catch(() => undefined);
}

async function selectorByApp(scope: Scope): Promise<TenantSelector | undefined> {
  const key = await askApp(scope);
  if (key === undefined) return undefined;
  if (key === null || key === '') return UNNAMED;
  // The function may return unchecked input, such as the array from a repeated query parameter.
  return typeof key === 'string' ? selectorByKey(key) : UNKNOWN;
}

/** Tells caches downstream that the answer depends on who asks, and for which organization. */
export function varyByCaller(request: RequestContext): void {
  request.vary(`Authorization, ${TENANT_HEADER}, Origin`);
  if (request.app.proxy) request.vary('X-Forwarded-Host');
}

const selectorByHeader = ({ tenantId }: Scope): TenantSelector | undefined =>
  tenantId === undefined ? undefined : selectorByKey(tenantId);

/** Lets a feature select the organization by something other than the header, such as the host. */
interface SelectorSource {
  /** The selector for a content API request. Return undefined to use the header. */
  ofRequest(request: RequestContext, scope: Scope): TenantSelector | undefined;
  /** Adjusts the final selector, for every caller outside the admin panel. */
  complete(selector: TenantSelector, scope: Scope): TenantSelector;
}

export const selectorSources = extensionPoint<SelectorSource>();

const completed = (selector: TenantSelector, scope: Scope): TenantSelector =>
  isPanel(scope)
    ? selector
    : selectorSources.all().reduce((named, { complete }) => complete(named, scope), selector);

/** The selector of a content API request, without asking `resolveOrganization`. */
export function selectorAsSent(request: RequestContext, scope: Scope): TenantSelector {
  const selected = selectorSources
    .all()
    .map(({ ofRequest }) => ofRequest(request, scope))
    .find(Boolean);
  return completed(selected ?? selectorByHeader(scope) ?? UNNAMED, scope);
}

async function selectorOfRequest(request: RequestContext, scope: Scope): Promise<TenantSelector> {
  // This runs only when the caller's access is needed, so other responses get no Vary header.
  varyByCaller(request);

  if (isPanel(scope)) return selectorByHeader(scope) ?? UNNAMED;
  const byApp = await selectorByApp(scope);
  return byApp ? completed(byApp, scope) : selectorAsSent(request, scope);
}

/** Whether the tenant header is empty, as it is when a front end's variable for it is unset. */
export function hasEmptyHeader(scope: Scope): boolean {
  const request = scope.request as RequestContext | undefined;
  return request?.headers[TENANT_HEADER.toLowerCase()] === '' && !isPanel(scope);
}

const selectors = new WeakMap<Scope, Promise<TenantSelector>>();

/**
 * The scope's tenant selector. It is computed on first use and then cached, so that a request
 * cannot change its organization.
 */
export function selectorOf(scope: Scope): TenantSelector | Promise<TenantSelector> {
  if (!scope.request) return completed(selectorByHeader(scope) ?? UNNAMED, scope);
  const selector =
    selectors.get(scope) ?? selectorOfRequest(scope.request as RequestContext, scope);
  selectors.set(scope, selector);
  return selector;
}
