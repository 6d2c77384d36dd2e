import { fits } from '../../rules/patterns';
import { internals } from '../app/host';
import type { RequestContext } from '../app/request';
import { unsupported, wrap } from './wrap';

export type RouteRule = (ctx: RequestContext, next: () => Promise<unknown>) => Promise<unknown>;

/** A rule for admin routes, which are named `<plugin>::<controller>.<action>`. */
export interface RouteHook {
  /** A final `*` stands for any rest. */
  routes: string[];
  rule: RouteRule;
  /** The routes exist only with a licence. */
  licensed?: boolean;
}

/** Rules run after a route's policies. A route that Strapi has renamed stops the start. */
export function hookAdminRoutes(hooks: RouteHook[]): void {
  const { server } = internals();
  const names: string[] = [];

  const withRules = (route: any): object => {
    const name = `${route.info?.pluginName}::${route.handler}`;
    names.push(name);
    const rules = hooks
      .filter(({ routes }) => routes.some((pattern) => fits(pattern, name)))
      .map(({ rule }) => rule);
    if (rules.length === 0) return route;
    const middlewares = [...rules, ...(route.config?.middlewares ?? [])];
    return { ...route, config: { ...route.config, middlewares } };
  };

  wrap(server, 'routes', (original, router) =>
    original(router.type === 'admin' ? { ...router, routes: router.routes.map(withRules) } : router)
  );
  wrap(server, 'initRouting', (original) => {
    const result = original();
    const missing = hooks
      .flatMap(({ routes, licensed }) => (licensed ? [] : routes))
      .filter((pattern) => internals().plugin(pattern.split('::')[0]) || /^admin::/.test(pattern))
      .filter((pattern) => !names.some((name) => fits(pattern, name)));
    if (missing.length === 0) return result;
    throw unsupported(`route ${missing.join(', ')}`);
  });
}
