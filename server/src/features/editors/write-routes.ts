import { deepCopy } from '../../common/collections';
import { bodyOf } from '../../strapi/app/request';
import { repeatable } from '../../strapi/database/locks/retries';
import type { RouteHook, RouteRule } from '../../strapi/hooks/admin-routes';
import { ownedType } from '../../core/plan/registry';
import { withinShare } from '../../core/write/in-turn';

/** Has such a route wait for its turn before it takes a connection, and start over after a deadlock. */
const asOneWrite: RouteRule = (ctx, next) => {
  const type = ownedType(ctx.params.model);
  if (!type) return next();
  // Lifecycle hooks can change the values of JSON fields in place.
  const sent = deepCopy(bodyOf(ctx));
  const restore = (): unknown => Object.assign(bodyOf(ctx), deepCopy(sent));
  return withinShare(type, () => repeatable.run(restore, next));
};

/** The Content Manager's actions that open a transaction of their own around their writes. */
export const writeRouteHook: RouteHook = {
  routes: [
    ...['publish', 'unpublish', 'bulkPublish', 'bulkUnpublish', 'bulkDelete'].map(
      (action) => `content-manager::collection-types.${action}`
    ),
    ...['publish', 'unpublish'].map((action) => `content-manager::single-types.${action}`),
  ],
  rule: asOneWrite,
};
