import { fits } from '../../common/patterns';
import { PLUGIN_ID } from '../../common/uids';
import { isStrapisOwn } from '../app/packages';
import type { RequestContext } from '../app/request';
import { extensionPoint } from '../host/extension-point';
import { internals, perApp } from '../host/host';
import { unsupported } from '../host/wrap';
import { patch } from './patch';
import { SERVER } from './places';
import { changeServedRoutes } from './served-routes';

export type RouteRule = (ctx: RequestContext, next: () => Promise<unknown>) => Promise<unknown>;

/** A rule for admin routes, which are named `<plugin>::<controller>.<action>`. */
export interface AdminRouteRule {
  /** A final `*` matches any ending. */
  routes: string[];
  rule: RouteRule;
  /** The routes exist only with a licence, or only in newer versions of Strapi. */
  optional?: boolean;
}

/**
 * An admin route of one of Strapi's own packages, or any admin route that is reserved for staff.
 */
export interface OwnRoute {
  name: string;
  /** The route's config has `editors: true`, which declares it safe for tenants' editors. */
  allowsEditors: boolean;
  /** The route's config has `editors: false`, which reserves it for platform staff. */
  reserved: boolean;
  needsSignIn: boolean;
}

/**
 * Features add their rules here in `install`. A route's rules run in the order in which they were
 * added.
 */
export const adminRouteRules = extensionPoint<AdminRouteRule>();

const servedNames = perApp((): string[] => []);

/**
 * Returns a test for the route to the admin API's OpenAPI document, which Strapi adds without a
 * name.
 */
function openApiRouteTest(): (route: any) => boolean {
  const settings = internals().config.get('server.openapi.admin');
  if (!settings || settings.access === 'disabled') return () => false;
  let strapiIsRouting = false;
  patch(SERVER, 'initRouting', (original) => {
    strapiIsRouting = true;
    const result = original();
    strapiIsRouting = false;
    return result;
  });
  return ({ info }) => strapiIsRouting && !info?.pluginName;
}

function nameOf({ info, handler, method, path }: any): string {
  if (!info?.pluginName) return '';
  return `${info.pluginName}::${typeof handler === 'string' ? handler : `${method}:${path}`}`;
}

/**
 * Rules run after a route's policies: first those from `gateFor`, then those in `adminRouteRules`.
 */
export function patchAdminRoutes(gateFor: (route: OwnRoute) => RouteRule[]): void {
  const isOpenApiRoute = openApiRouteTest();
  changeServedRoutes('admin', (route) => {
    const name = isOpenApiRoute(route) ? 'core::openapi' : nameOf(route);
    const { config } = route;
    const editors: unknown = config?.[PLUGIN_ID]?.editors;
    const [allowsEditors, reserved] = [editors === true, editors === false];
    if (!reserved && !isStrapisOwn(name.split('::')[0])) return route;
    servedNames().push(name);
    const middlewares = [
      ...gateFor({ name, allowsEditors, reserved, needsSignIn: config?.auth !== false }),
      ...adminRouteRules
        .all()
        .filter(({ routes }) => routes.some((pattern) => fits(pattern, name)))
        .map(({ rule }) => rule),
      ...(config?.middlewares ?? []),
    ];
    return { ...route, config: { ...config, middlewares } };
  });
}

/**
 * Stops the start if Strapi has renamed a route that a rule names. Call once the routes are set up.
 */
export function assertRuleRoutesExist(): void {
  const missing = adminRouteRules
    .all()
    .flatMap(({ routes, optional }) => (optional ? [] : routes))
    .filter((pattern) => internals().plugin(pattern.split('::')[0]) || /^admin::/.test(pattern))
    .filter((pattern) => !servedNames().some((name) => fits(pattern, name)));
  if (missing.length > 0) throw unsupported(`route ${missing.join(', ')}`);
}
