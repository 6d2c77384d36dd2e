import { fits } from '../../../common/patterns';
import type { Role } from '../../../common/roles';
import { FILE } from '../../../common/uids';
import { coverage } from '../../../core/context/access';
import { withAccountsOpen } from '../../../core/context/bypass';
import { currentAccess } from '../../../core/context/current-access';
import { scopedType } from '../../../core/plan/registry';
import { roleToAdd, roleToDraft } from '../../../core/policy/drafting';
import type { AdminRouteRule, RouteRule } from '../../../strapi/patches/admin-routes';
import { currentLocales } from '../../locales/organization-locales';
import { isTenantEditor } from '../caller/narrowing';
import { STAFF_FEATURES } from './staff';

/**
 * Hides the homepage's counts of tokens and webhooks. Its counts of files and accounts are already
 * scoped.
 */
const ownStatistics: RouteRule = async (ctx, next) => {
  await next();
  if (await isTenantEditor())
    Object.assign((ctx.body as { data: object }).data, { apiTokens: 0, webhooks: 0 });
};

interface Permission {
  action: string;
  subject: string | null;
}

/**
 * The lowest role that can use a permission to write tenants' data. Undefined for other
 * permissions.
 */
function roleFor({ action, subject }: Permission): Role | undefined {
  const [, upload, entry] =
    /^plugin::upload\.assets\.(create|update)$|\.explorer\.(create|update|delete|publish)$/.exec(
      action
    ) ?? [];
  const type = upload ? scopedType(FILE) : entry ? scopedType(subject) : undefined;
  if (!type) return undefined;
  if ((upload ?? entry) === 'create') return roleToAdd(type);
  return entry === 'update' ? roleToDraft(type) : 'member';
}

/** The panel draws its menus and buttons from this list, so leave out what would be refused. */
const usablePermissions: RouteRule = async (ctx, next) => {
  await next();
  if (!(await isTenantEditor())) return;
  const access = await currentAccess();
  const lacks = (role: Role | undefined): boolean =>
    !!role && access.grants.size > 0 && coverage(access, 'organization', role).whole.length === 0;
  const closed = STAFF_FEATURES.flatMap(({ actions }) => actions);
  const body = ctx.body as { data: Permission[] };
  body.data = body.data.filter(
    (permission) =>
      !closed.some((pattern) => fits(pattern, permission.action)) && !lacks(roleFor(permission))
  );
};

/**
 * Lists only the organization's locales. Staff get all, because their settings pages use the same
 * route.
 */
const ownLocales: RouteRule = async (ctx, next) => {
  await next();
  const codes = (await isTenantEditor()) ? await currentLocales() : [];
  const all = ctx.body as Array<{ code: string }>;
  if (codes.length > 0)
    ctx.body = codes.map((code, index) => ({
      ...all.find((locale) => locale.code === code),
      isDefault: index === 0,
    }));
};

export const platformRouteRules: AdminRouteRule[] = [
  { routes: ['i18n::locales.listLocales'], rule: ownLocales },
  { routes: ['admin::homepage.getKeyStatistics'], rule: ownStatistics },
  { routes: ['admin::authenticated-user.getOwnPermissions'], rule: usablePermissions },
  // Strapi shows an admin token only to the account that owns it, but to everyone if that account
  // is hidden.
  {
    routes: ['admin::admin-token.*'],
    rule: (_ctx, next) => withAccountsOpen(next),
    optional: true,
  },
];
