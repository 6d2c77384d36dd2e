import { fits } from '../../rules/patterns';
import { coverage } from '../../rules/reach';
import { FILE } from '../../rules/uids';
import { refusal } from '../../strapi/app/errors';
import type { RouteHook, RouteRule } from '../../strapi/hooks/admin-routes';
import { currentReach } from '../caller/reach';
import { currentScope, withAccountsOpen } from '../caller/scope';
import { areAccountsIsolated } from '../reads/rules';
import { scopedType, withNaming } from './narrowing';

/** A part of Strapi that reaches across tenants, or through which an editor could come to. */
interface Feature {
  what: string;
  routes: string[];
  /** The permissions that make the panel offer it. */
  actions: string[];
  licensed?: boolean;
}

const each = (prefix: string, ...names: string[]): string[] => names.map((name) => prefix + name);

const FEATURES: Feature[] = [
  {
    what: 'manage admin accounts',
    routes: each('admin::user.', 'create', 'update', 'delete*'),
    actions: each('admin::users.', 'create', 'update', 'delete'),
  },
  {
    what: 'change admin roles',
    routes: each('admin::role.', 'create', 'update*', 'delete*'),
    actions: each('admin::roles.', 'create', 'update', 'delete'),
  },
  {
    what: 'manage API and transfer tokens',
    routes: ['admin::api-token.*', 'admin::transfer.token-*'],
    actions: ['admin::api-tokens.*', 'admin::transfer.tokens.*'],
  },
  { what: 'manage webhooks', routes: ['admin::webhooks.*'], actions: ['admin::webhooks.*'] },
  {
    what: 'delete a locale or change localization settings',
    routes: ['i18n::locales.deleteLocale', 'i18n::settings.updateSettings'],
    actions: ['plugin::i18n.locale.delete'],
  },
  {
    what: 'change Users & Permissions',
    routes: each('users-permissions::', 'settings.*', 'role.create*', 'role.update*', 'role.del*'),
    actions: each(
      'plugin::users-permissions.',
      ...['providers.*', 'email-templates.*', 'advanced-settings.*'],
      ...each('roles.', 'create', 'update', 'delete')
    ),
  },
  {
    what: 'use the Content-Type Builder',
    routes: ['content-type-builder::*'],
    actions: ['plugin::content-type-builder.*'],
  },
  {
    what: 'use releases',
    routes: ['content-releases::*'],
    actions: ['plugin::content-releases.*'],
    licensed: true,
  },
  {
    what: 'read the audit log',
    routes: ['admin::audit-logs.*'],
    actions: ['admin::audit-logs.*'],
    licensed: true,
  },
  {
    what: 'change review workflows',
    routes: each('review-workflows::workflows.', 'create', 'update', 'delete'),
    actions: each('admin::review-workflows.', 'create', 'update', 'delete'),
    licensed: true,
  },
];

const isTenantEditor = async (): Promise<boolean> =>
  areAccountsIsolated('adminUser', currentScope()) && !(await currentReach()).platform;

/** These act on the whole app, so the organization that staff have switched to must not narrow them. */
const staffOnly =
  (what: string): RouteRule =>
  async (_ctx, next) => {
    if (!(await isTenantEditor())) return withNaming(undefined, next);
    throw refusal(
      'PLATFORM_ONLY',
      `Only the platform’s staff can ${what}, since that concerns every organization. ` +
        'It takes a role with the permission “Access every organization”.'
    );
  };

/** The homepage asks for these whatever the role allows. */
const noReleases: RouteRule = async (ctx, next) => {
  if (await isTenantEditor()) ctx.body = { data: [] };
  else await next();
};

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
  const closed = FEATURES.flatMap(({ actions }) => actions);
  const body = ctx.body as { data: Permission[] };
  body.data = body.data.filter(
    (permission) =>
      !closed.some((pattern) => fits(pattern, permission.action)) &&
      !(readOnly && writesTenantData(permission))
  );
};

export const platformRouteHooks: RouteHook[] = [
  { routes: ['content-releases::homepage.*'], rule: noReleases, licensed: true },
  ...FEATURES.map(({ what, routes, licensed }) => ({ routes, licensed, rule: staffOnly(what) })),
  { routes: ['admin::homepage.getKeyStatistics'], rule: ownStatistics },
  { routes: ['admin::authenticated-user.getOwnPermissions'], rule: usablePermissions },
  // Strapi keeps these to their owners, but shows everyone a token whose owner it cannot see.
  { routes: ['admin::admin-token.*'], rule: (_ctx, next) => withAccountsOpen(next) },
];
