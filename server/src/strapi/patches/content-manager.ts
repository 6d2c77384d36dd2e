import { listedTypes } from '../app/content-manager';
import { currentRequest } from '../app/request';
import { internals } from '../host/host';
import { adminRouteRules } from './admin-routes';
import { patch } from './patch';
import { panelService } from './places';

export interface DocumentCounts {
  draft: number;
  published: number;
  modified: number;
}

/**
 * Adds filters to the Content Manager's lists. The role's field permissions do not apply to them.
 */
export function addToListFilters(filtersFor: (uid: string) => object[]): void {
  patch(panelService('document-manager'), 'findPage', (original, params, uid) => {
    const added = filtersFor(uid);
    if (added.length === 0) return original(params, uid);
    return original({ ...params, filters: { $and: [params.filters ?? {}, ...added] } }, uid);
  });
}

/** Replaces the homepage's counts, which Strapi takes with knex, across all tenants. */
export function replaceDocumentCounts(count: (uids: string[]) => Promise<DocumentCounts>): void {
  const counted = new WeakSet<object>();
  patch(panelService('homepage'), 'getCountDocuments', () => {
    counted.add(currentRequest() ?? {});
    return count(listedTypes());
  });
  // A fallback: the controller keeps the service that it found first, so if the app extends the
  // service, the controller may call one that is not patched.
  adminRouteRules.add({
    routes: ['content-manager::homepage.getCountDocuments'],
    async rule(ctx, next) {
      await next();
      const data = (ctx.body as any)?.data;
      if (data && !counted.has(ctx)) Object.assign(data, await count(listedTypes()));
    },
  });
}

/** Leaves the attribute that `attributeOf` names, if any, out of an update's data. */
export function omitFromUpdates(attributeOf: (uid: string) => string | undefined): void {
  internals().documents.use(({ uid, action, params }: any, next: () => unknown) => {
    const attribute = action === 'update' && attributeOf(uid);
    if (attribute) delete params.data?.[attribute];
    return next();
  });
}
