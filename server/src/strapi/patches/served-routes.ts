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
    // Strapi notes the type on the route that it is given, and its OpenAPI generator looks for it there.
    router.routes.forEach((route: any, index: number) => (route.info = served[index].info));
    return result;
  })
);

/** Has Strapi serve what `change` makes of each route of this type, and leaves the declared ones alone. */
export function changeServedRoutes(type: RouteChange['type'], change: RouteChange['change']): void {
  addChange({ type, change });
}

/** Adds a middleware to those admin routes of a plugin whose `<controller>.<action>` fits. */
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
