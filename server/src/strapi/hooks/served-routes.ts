import { patch } from './patch';
import { SERVER } from './places';

/** Has Strapi serve what `change` makes of each route of this type, and leaves the declared ones alone. */
export function changeServedRoutes(
  type: 'admin' | 'content-api',
  change: (route: any) => any
): void {
  patch(SERVER, 'routes', (original, router) => {
    if (router.type !== type || !router.routes) return original(router);
    const served = router.routes.map(change);
    const result = original({ ...router, routes: served });
    // Strapi notes the type on the route that it is given, and its OpenAPI generator looks for it there.
    router.routes.forEach((route: any, index: number) => (route.info = served[index].info));
    return result;
  });
}
