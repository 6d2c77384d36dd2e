import { PLUGIN_ID } from '../../../common/uids';
import { currentScope } from '../../../core/context/scope';
import { refusal } from '../../../strapi/host/errors';
import { host } from '../../../strapi/host/host';
import type { OwnRoute, RouteRule } from '../../../strapi/patches/admin-routes';
import { isTenantEditor, staffOnly, withTenantId } from '../caller/narrowing';
import { keepSecrets } from '../secrets/routes';
import { classOf } from './classes';

/**
 * Staff routes act on the whole app, so they ignore the organization that staff have switched to.
 */
const forStaff =
  (what: string): RouteRule =>
  async (_ctx, next) => {
    if (await isTenantEditor()) throw staffOnly(what);
    return currentScope().caller.kind === 'adminUser' ? withTenantId(undefined, next) : next();
  };

/**
 * The homepage asks for upcoming releases whatever the role allows, and would display the error.
 */
const noReleases: RouteRule = async (ctx, next) => {
  if (await isTenantEditor()) ctx.body = { data: [] };
  else await next();
};

const REMEDY =
  'If it came with Strapi, update strapi-plugin-tenancy. If the app added it and it is safe for ' +
  `tenants, give it the config { '${PLUGIN_ID}': { editors: true } }.`;

function closed(name: string): RouteRule {
  host().log.warn(`[tenancy] Closed to tenants’ editors, as not classed: ${name} - ${REMEDY}`);
  return async (_ctx, next) => {
    if (!(await isTenantEditor())) return next();
    throw refusal(
      'PLATFORM_ONLY',
      `Only the platform’s staff can use ${name}, since it is not known to keep tenants apart. ${REMEDY}`
    );
  };
}

/**
 * Returns the checks that run before one of Strapi's admin routes, to restrict tenants' editors.
 */
export function gateFor({ name, allowsEditors, reserved, needsSignIn }: OwnRoute): RouteRule[] {
  // On a route without authentication the caller is a visitor, whatever credentials they send.
  if (!needsSignIn) return [];
  if (reserved) return [forStaff(`use ${name || 'this route'}`)];
  const first = name.startsWith('content-releases::homepage.') ? [noReleases] : [];
  const routeClass = classOf(name);
  if (routeClass?.access === 'staff') return [...first, forStaff(routeClass.what)];
  if (routeClass) return [keepSecrets];
  return allowsEditors ? [] : [...first, closed(name)];
}
