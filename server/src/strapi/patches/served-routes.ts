import type { RequestContext } from '../app/request';
import { patch } from './patch';
import { SERVER } from './places';
import { sharedPatch } from './shared-patch';

interface RouteChange {
  type: 'admin' | 'content-api';
  change(route: any): any;
}

const addChange = sharedPatch<RouteChange>((changes) =>
  patch(SERVER, 'routes', (original, router) => {
    const ofType = changes.filter(({ type }) => type === router.type);
    if (ofType.length === 0 || !router.routes) return original(router);
    const served = ofType.reduce((routes, { change }) => routes.map(change), router.routes);
    const result = original({ ...router, routes: served });
    // Strapi sets `info` on the copy that it serves, but its OpenAPI generator reads the declared
    // route.
    router.routes.forEach((route: any, index: number) => (route.info = served[index].info));
    return result;
  })
);

/**
 * Makes Strapi serve `change(route)` for each route of this type. The declared routes are not
 * modified.
 */
export function changeServedRoutes(type: RouteChange['type'], change: RouteChange['change']): void {
  addChange({ type, change });
}

/**
 * Adds a middleware to a plugin's admin routes whose `<controller>.<action>` matches `handlers`.
 */
export function addAdminMiddleware(
  plugin: string,
  handlers: RegExp,
  middleware: (ctx: RequestContext, next: () => Promise<unknown>) => Promise<unknown>
): void {
  changeServedRoutes('admin', (route) => {
    const { info, handler, config } = route;
    if (info?.pluginName !== plugin || !handlers.test(String(handler))) return route;
    const middlewares = [...(config?.middlewares ?? []), middleware];
    return { ...route, config: { ...config, middlewares } };
  });
}
