import { fits } from '../../common/patterns';
import { PLUGIN_ID } from '../../common/uids';
import { internals } from '../host/host';
import { isStrapisOwn } from '../app/packages';
import type { RequestContext } from '../app/request';
import { patch } from './patch';
import { SERVER } from './places';
import { changeServedRoutes } from './served-routes';
import { unsupported } from '../host/wrap';

export type RouteRule = (ctx: RequestContext, next: () => Promise<unknown>) => Promise<unknown>;

/** A rule for admin routes, which are named `<plugin>::<controller>.<action>`. */
export interface RouteHook {
  /** A final `*` stands for any rest. */
  routes: string[];
  rule: RouteRule;
  /** The routes exist only with a licence, or only in newer versions of Strapi. */
  optional?: boolean;
}

/** An admin route of one of Strapi's own packages, or any that the app has closed. */
export interface OwnRoute {
  name: string;
  /** An extension of the app's added it, and declares it safe for tenants' editors. */
  vouched: boolean;
  /** The app keeps it for staff. */
  reserved: boolean;
  needsSignIn: boolean;
}

/**
 * Rules run after a route's policies, and those from `gateFor` before all others. A route that a
 * hook names and Strapi has renamed stops the start.
 */
export function hookAdminRoutes(
  gateFor: (route: OwnRoute) => RouteRule[],
  hooks: RouteHook[]
): void {
  const names: string[] = [];
  let strapiIsRouting = false;

  function nameOf({ info, handler, method, path }: any): string {
    // The only admin route that Strapi's core adds by itself, at a path that the app chooses.
    if (!info?.pluginName) return strapiIsRouting ? 'core::openapi' : '';
    return `${info.pluginName}::${typeof handler === 'string' ? handler : `${method}:${path}`}`;
  }

  const withRules = (route: any): object => {
    const name = nameOf(route);
    const { config } = route;
    const editors: unknown = config?.[PLUGIN_ID]?.editors;
    const [vouched, reserved] = [editors === true, editors === false];
    if (!reserved && !isStrapisOwn(name.split('::')[0])) return route;
    names.push(name);
    const rules = [
      ...gateFor({ name, vouched, reserved, needsSignIn: config?.auth !== false }),
      ...hooks
        .filter(({ routes }) => routes.some((pattern) => fits(pattern, name)))
        .map(({ rule }) => rule),
    ];
    const middlewares = [...rules, ...(config?.middlewares ?? [])];
    return { ...route, config: { ...config, middlewares } };
  };

  changeServedRoutes('admin', withRules);
  patch(SERVER, 'initRouting', (original) => {
    strapiIsRouting = true;
    const result = original();
    strapiIsRouting = false;
    const missing = hooks
      .flatMap(({ routes, optional }) => (optional ? [] : routes))
      .filter((pattern) => internals().plugin(pattern.split('::')[0]) || /^admin::/.test(pattern))
      .filter((pattern) => !names.some((name) => fits(pattern, name)));
    if (missing.length === 0) return result;
    throw unsupported(`route ${missing.join(', ')}`);
  });
}
