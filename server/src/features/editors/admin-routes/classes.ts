import { HARMLESS_ROUTES, SCOPED_ROUTES } from './open';
import { STAFF_FEATURES } from './staff';

type RouteClass = { access: 'scoped' | 'harmless' } | { access: 'staff'; what: string };

const classed = (routes: string[], as: RouteClass): Array<[string, RouteClass]> =>
  routes.map((route) => [route, as]);

const CLASSES = new Map([
  ...classed(SCOPED_ROUTES, { access: 'scoped' }),
  ...classed(HARMLESS_ROUTES, { access: 'harmless' }),
  ...STAFF_FEATURES.flatMap(({ routes, what }) => classed(routes, { access: 'staff', what })),
]);

/** Returns undefined for a route that is in none of the lists. It is closed to tenants' editors. */
export const classOf = (route: string): RouteClass | undefined => CLASSES.get(route);
