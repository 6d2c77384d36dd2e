import { fits } from '../../../common/patterns';
import type { EntryAction } from '../../../common/roles';
import { FILE } from '../../../common/uids';
import type { Access } from '../../../core/context/access';
import { withAccountsOpen } from '../../../core/context/bypass';
import { currentAccess } from '../../../core/context/current-access';
import { isPlatformType, scopedType } from '../../../core/plan/registry';
import { mayWriteSomewhere } from '../../../core/policy/authorize';
import { hasLimits, mayReadSomewhere } from '../../../core/policy/limits';
import { appLocales, isLocalized } from '../../../strapi/app/locales';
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
  properties?: { locales?: string[] | null };
}

const ON_ENTRIES =
  /^plugin::upload\.(?:assets\.)?(read|create|update)$|\.explorer\.(read|create|update|delete|publish)$/;

/** The part of a Strapi role's permission that the caller could use in any of their groups. */
function usablePart(permission: Permission, access: Access, locales: string[]): Permission[] {
  const [, upload, entry] = ON_ENTRIES.exec(permission.action) ?? [];
  const action = (upload ?? entry) as EntryAction | undefined;
  const uid = upload ? FILE : (permission.subject ?? '');
  const type = scopedType(uid);
  if (!action || !type)
    return action && action !== 'read' && isPlatformType(uid) ? [] : [permission];
  if (access.grants.size === 0) return [permission];
  const may = (locale?: string): boolean =>
    action === 'read'
      ? mayReadSomewhere(type, access, locale)
      : mayWriteSomewhere(type, access, action, locale);
  if (!may()) return [];
  if (!hasLimits(access) || !isLocalized(uid)) return [permission];
  const { properties } = permission;
  const usable = (properties?.locales ?? locales).filter((locale) => may(locale));
  return usable.length > 0
    ? [{ ...permission, properties: { ...properties, locales: usable } }]
    : [];
}

/** The panel draws its menus and buttons from this list, so leave out what would be refused. */
const usablePermissions: RouteRule = async (ctx, next) => {
  await next();
  if (!(await isTenantEditor())) return;
  const access = await currentAccess();
  const closed = STAFF_FEATURES.flatMap(({ actions }) => actions);
  const body = ctx.body as { data: Permission[] };
  const locales = hasLimits(access) ? await appLocales() : [];
  body.data = body.data
    .filter(({ action }) => !closed.some((pattern) => fits(pattern, action)))
    .flatMap((permission) => usablePart(permission, access, locales));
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
