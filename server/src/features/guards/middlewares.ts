import type { RequestContext } from '../../strapi/app/request';
import type { GuardOptions } from '../../types';
import { enterGuard } from './declarations';

type Middleware = (ctx: RequestContext, next: () => Promise<unknown>) => Promise<unknown>;

/**
 * The plugin's core already filters lists and gives new entries their owning group, so both
 * middlewares do the same.
 */
const guard =
  (options: GuardOptions): Middleware =>
  async (ctx, next) => {
    await enterGuard(ctx.state.route, options);
    return next();
  };

export const middlewares = { 'find-same-user-group': guard, 'add-same-user-group': guard };
