import { internals, wrap } from '../app/host';
import type { RequestContext } from '../app/request';

export type RouteRule = (ctx: RequestContext, next: () => Promise<unknown>) => Promise<unknown>;

/** A rule for admin routes, which are named `<plugin>::<controller>.<action>`. */
export interface RouteHook {
  /** A final `*` stands for any rest. */
  routes: string[];
  rule: RouteRule;
  /** The routes exist only with a licence. */
  licensed?: boolean;
}

export const fits = (pattern: string, name: string): boolean =>
  pattern.endsWith('*') ? name.startsWith(pattern.slice(0, -1)) : name === pattern;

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
    throw new Error(
      `strapi-plugin-tenancy cannot isolate editors: this Strapi version has no route ${missing.join(', ')}. ` +
        'Use a Strapi version within the plugin’s peer range, or update the plugin.'
    );
  });
}

export const bodyOf = (ctx: RequestContext): Record<string, any> => (ctx.request as any).body ?? {};
