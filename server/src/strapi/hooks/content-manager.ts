import { listedTypes } from '../app/content-manager';
import { createSlot } from '../host/context';
import { internals } from '../host/host';
import type { RouteHook } from './admin-routes';
import { patch } from './patch';
import { panelService } from './places';

export interface DocumentCounts {
  draft: number;
  published: number;
  modified: number;
}

interface ContentManagerHooks {
  /** The Content Manager is about to take the first entry that it finds, as for a single type. */
  beforeFirstEntry(uid: string): Promise<void>;
  /** Filters to add to a list, past the role's field permissions. */
  listFilters(uid: string): object[];
  /** Whether Strapi's count of equal values would look at the wrong entries. */
  hasOwnUniqueness(uid: string): boolean;
  countDocuments(uids: string[]): Promise<DocumentCounts>;
}

const counting = createSlot<{ isScoped: boolean }>();

/** Its services and not its routes, because Strapi's MCP tools use them too. */
export function hookContentManager(hooks: ContentManagerHooks): void {
  const documents = panelService('document-manager');
  patch(documents, 'findMany', async (original, params, uid) => {
    await hooks.beforeFirstEntry(uid);
    return original(params, uid);
  });
  patch(documents, 'findLocales', async (original, id, uid, options) => {
    if (!id) await hooks.beforeFirstEntry(uid);
    return original(id, uid, options);
  });
  patch(documents, 'findPage', (original, params, uid) => {
    const added = hooks.listFilters(uid);
    if (added.length === 0) return original(params, uid);
    return original({ ...params, filters: { $and: [params.filters ?? {}, ...added] } }, uid);
  });

  const uids = panelService('uid');
  patch(uids, 'checkUIDAvailability', async (original, params) =>
    hooks.hasOwnUniqueness(params.contentTypeUID)
      ? (await uids.find().findUniqueUID(params)) === params.value
      : original(params)
  );

  // Strapi counts with knex, across all tenants.
  patch(panelService('homepage'), 'getCountDocuments', () => {
    Object.assign(counting.get() ?? {}, { isScoped: true });
    return hooks.countDocuments(listedTypes());
  });
}

/** The controller keeps the service that it found first, and an app can extend that into another. */
export const countsRouteHook: RouteHook = {
  routes: ['content-manager::homepage.getCountDocuments'],
  async rule(ctx, next) {
    const count = { isScoped: false };
    await counting.run(count, next);
    const data = (ctx.body as any)?.data;
    if (!count.isScoped && data)
      Object.assign(data, await panelService('homepage').find().getCountDocuments());
  },
};

/** Leaves the attribute that `attributeOf` names, if any, out of an update's data. */
export function omitFromUpdates(attributeOf: (uid: string) => string | undefined): void {
  internals().documents.use(({ uid, action, params }: any, next: () => unknown) => {
    const attribute = action === 'update' && attributeOf(uid);
    if (attribute) delete params.data?.[attribute];
    return next();
  });
}
