import type { Route } from '../../core/api/feature';
import { bypass } from '../../core/context/bypass';
import { permissionsLeft } from '../../strapi/app/abilities';
import { listedTypes } from '../../strapi/app/content-manager';
import type { RequestContext } from '../../strapi/app/request';
import type { AdminRouteRule, RouteRule } from '../../strapi/patches/admin-routes';
import { viewedIn } from './request';

/** Names the member for the panel's banner. Outside a view, its answer is null. */
export const viewedMemberRoute: Route = {
  method: 'GET',
  path: '/editor/view-as',
  handler: async (ctx) => {
    const account = viewedIn(ctx)?.account;
    return { data: account ? { email: account.email } : null };
  },
  config: { policies: ['admin::isAuthenticatedAdmin'] },
};

// The rest is for Strapi's routes that go by the signed-in account, and not by its ability.

/** A Users & Permissions account has no admin role, so the sender's stands in. */
const inView =
  (
    rule: (ctx: RequestContext, next: () => Promise<unknown>, admin: object) => Promise<unknown>
  ): RouteRule =>
  (ctx, next) => {
    const viewed = viewedIn(ctx);
    if (!viewed) return next();
    return rule(ctx, next, viewed.view.kind === 'adminUser' ? viewed.account : ctx.state.user);
  };

const permissions = inView(async (ctx, _next, admin) => {
  ctx.body = { data: await bypass('service bookkeeping', () => permissionsLeft(ctx, admin)) };
});

const recentEntries = inView(async (ctx, next, admin) => {
  const sender = ctx.state.user;
  ctx.state.user = admin;
  await next().finally(() => (ctx.state.user = sender));
  // The member's role may read types that the sender's may not.
  const types = listedTypes();
  const body = ctx.body as { data?: Array<{ contentTypeUid: string }> };
  body.data &&= body.data.filter(({ contentTypeUid }) => types.includes(contentTypeUid));
});

/** The app's preview handler is not called, because its link may hold a secret. */
const noPreview = inView(async (ctx) => {
  ctx.status = 204;
});

export const viewRouteRules: AdminRouteRule[] = [
  { routes: ['admin::authenticated-user.getOwnPermissions'], rule: permissions },
  { routes: ['content-manager::homepage.getRecentDocuments'], rule: recentEntries },
  { routes: ['content-manager::preview.getPreviewUrl'], rule: noPreview },
];
