import { visibleRoleIds } from '../../../strapi/app/admin-roles';
import { refusal } from '../../../strapi/host/errors';
import type { AdminRouteRule, RouteRule } from '../../../strapi/patches/admin-routes';
import { isTenantEditor } from '../caller/narrowing';

// Editors see only their colleagues' roles, because a role made for one customer often has that
// customer's name.

const listColleaguesRoles: RouteRule = async (ctx, next) => {
  if (!(await isTenantEditor())) return next();
  const query = ctx.query as Record<string, unknown>;
  // Strapi does not validate the contents of `$and`, so a bad filter would throw in the database
  // layer.
  if (query.filters && [query.filters].flat().some((filter) => typeof filter !== 'object'))
    throw refusal('INVALID_INPUT', '"filters" must be an object, as in filters[name]=Editor.');
  const visible = { id: { $in: await visibleRoleIds() } };
  query.filters = query.filters ? { $and: [query.filters, visible] } : visible;
  return next();
};

const openColleaguesRole: RouteRule = async ({ params }, next) => {
  if (!(await isTenantEditor()) || (await visibleRoleIds()).map(String).includes(params.id))
    return next();
  throw refusal('NOT_FOUND', 'Nobody in your organization has a role with this id. Check the id.');
};

export const roleRouteRules: AdminRouteRule[] = [
  { routes: ['admin::role.findAll'], rule: listColleaguesRoles },
  { routes: ['admin::role.findOne', 'admin::role.getPermissions'], rule: openColleaguesRole },
];
