import type { RequestContext } from '../app/request';
import type { RouteRule } from './admin-routes';
import { changeServedRoutes } from './served-routes';

/**
 * Calls `answered` when a route's middleware, such as a cache, answers a GET without the
 * controller.
 */
export function watchEarlyAnswers(answered: (request: RequestContext) => void): void {
  const handled = new WeakSet<RequestContext>();
  const first: RouteRule = async (ctx, next) => {
    const result = await next();
    if (!handled.has(ctx)) answered(ctx);
    return result;
  };
  const last: RouteRule = (ctx, next) => {
    handled.add(ctx);
    return next();
  };

  function watched(route: any): object {
    const { method, config } = route;
    if (method !== 'GET' || !config?.middlewares?.length) return route;
    return { ...route, config: { ...config, middlewares: [first, ...config.middlewares, last] } };
  }

  changeServedRoutes('content-api', watched);
}
