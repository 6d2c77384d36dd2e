// Helpers for an app's config files, which load before Strapi does. They use Strapi only when a
// request arrives.
import type { Context } from 'koa';

import { getService } from '../../core/api/get-service';

/**
 * A value for the `origin` option of `strapi::cors`. It allows `others`, and every origin whose
 * host name belongs to an organization. In production, an organization's origin must use HTTPS.
 */
export const tenantOrigins =
  (others: readonly string[] = []) =>
  async (ctx: Context): Promise<string[]> => {
    const origin = ctx.get('Origin');
    const allowed = others.includes(origin) || (await getService('site').allowsOrigin(origin));
    return allowed ? [origin] : [];
  };

/**
 * For Strapi's preview handler: the URL of the site that an entry belongs to, without a trailing
 * slash. Null for a shared or ownerless entry, and for one that the caller cannot access.
 */
export const siteUrlOfEntry = (uid: string, documentId: string): Promise<string | null> =>
  getService('site').urlOfEntry(uid, documentId);
