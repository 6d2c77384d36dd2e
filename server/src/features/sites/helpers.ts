// For an app's config files, which load before Strapi does. Nothing here needs it until a request.
import type { Context } from 'koa';

import { getService } from '../../core/api/get-service';

/**
 * The `origin` of `strapi::cors`: allows the `others` that are given, and every host that names an
 * organization. In production those must be served over HTTPS.
 */
export const tenantOrigins =
  (others: readonly string[] = []) =>
  async (ctx: Context): Promise<string[]> => {
    const origin = ctx.get('Origin');
    const allowed = others.includes(origin) || (await getService('site').allowsOrigin(origin));
    return allowed ? [origin] : [];
  };

/**
 * For Strapi's preview handler: the address of the site that an entry belongs to, without a
 * trailing slash. Null for a shared or ownerless entry, and for one that the caller does not reach.
 */
export const siteUrlOfEntry = (uid: string, documentId: string): Promise<string | null> =>
  getService('site').urlOfEntry(uid, documentId);
