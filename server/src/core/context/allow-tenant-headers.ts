import type { RequestContext } from '../../strapi/app/request';
import { ENTRY_HEADER, GROUP_HEADER, TENANT_HEADER } from './scope';

const ALLOWED = 'Access-Control-Allow-Headers';

/** Adds the plugin's headers to a CORS preflight response. The app still decides the origins. */
export function allowTenantHeaders(
  ctx: RequestContext,
  next: () => Promise<unknown>
): Promise<unknown> {
  if (ctx.method !== 'OPTIONS') return next();
  return next().then(() => {
    const listed = String(ctx.response.get(ALLOWED) ?? '');
    const forPanel = /\/content-manager\/|^\/upload\b/.test(ctx.path) ? [ENTRY_HEADER] : [];
    const missing = [TENANT_HEADER, GROUP_HEADER, ...forPanel].filter(
      (name) => !listed.toLowerCase().includes(name.toLowerCase())
    );
    if (listed) ctx.set(ALLOWED, [listed, ...missing].join(','));
  });
}
