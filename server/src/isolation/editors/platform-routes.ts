import { STAFF_FEATURES } from '../../rules/admin-routes/staff';
import { fits } from '../../rules/patterns';
import { coverage } from '../../rules/reach';
import { FILE } from '../../rules/uids';
import type { RouteHook, RouteRule } from '../../strapi/hooks/admin-routes';
import { currentReach } from '../caller/reach';
import { withAccountsOpen } from '../caller/scope';
import { isTenantEditor, scopedType } from './narrowing';

/** Its counts of files and people are scoped already. */
const ownStatistics: RouteRule = async (ctx, next) => {
  await next();
  if (await isTenantEditor())
    Object.assign((ctx.body as { data: object }).data, { apiTokens: 0, webhooks: 0 });
};

interface Permission {
  action: string;
  subject: string | null;
}

function writesTenantData({ action, subject }: Permission): boolean {
  if (/^plugin::upload\.assets\.(create|update)$/.test(action)) return !!scopedType(FILE);
  return /\.explorer\.(create|update|delete|publish)$/.test(action) && !!scopedType(subject);
}

/** The panel draws its menus and buttons from this list, so leave out what would be refused. */
const usablePermissions: RouteRule = async (ctx, next) => {
  await next();
  if (!(await isTenantEditor())) return;
  const reach = await currentReach();
  const readOnly =
    reach.grants.size > 0 && coverage(reach, 'organization', 'member').whole.length === 0;
  const closed = STAFF_FEATURES.flatMap(({ actions }) => actions);
  const body = ctx.body as { data: Permission[] };
  body.data = body.data.filter(
    (permission) =>
      !closed.some((pattern) => fits(pattern, permission.action)) &&
      !(readOnly && writesTenantData(permission))
  );
};

export const platformRouteHooks: RouteHook[] = [
  { routes: ['admin::homepage.getKeyStatistics'], rule: ownStatistics },
  { routes: ['admin::authenticated-user.getOwnPermissions'], rule: usablePermissions },
  // Strapi keeps these to their owners, but shows everyone a token whose owner it cannot see.
  {
    routes: ['admin::admin-token.*'],
    rule: (_ctx, next) => withAccountsOpen(next),
    optional: true,
  },
];
