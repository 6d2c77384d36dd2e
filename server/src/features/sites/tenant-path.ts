import type { RequestContext } from '../../strapi/app/request';
import { host } from '../../strapi/host/host';
import { nameByPath } from './selector';

type Middleware = (ctx: RequestContext, next: () => Promise<unknown>) => Promise<unknown>;

/** Serves `/api/t/<slug>/posts` as `/api/posts`, for that organization. */
export function tenantPath(): Middleware {
  const api = host().config.get('api.rest.prefix', '/api').replace(/\/$/, '');
  const start = `${api}/t/`;
  return (ctx, next) => {
    const match = ctx.url.startsWith(start) && /^([^/?]+)(\/.*)$/.exec(ctx.url.slice(start.length));
    if (match) {
      nameByPath(ctx, match[1]);
      ctx.url = api + match[2];
    }
    return next();
  };
}
