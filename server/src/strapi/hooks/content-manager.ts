import { contentTypeSchemas, internals, wrap } from '../app/host';
import { currentRequest } from '../app/request';

const service = (name: string): any => internals().plugin('content-manager').service(name);

export interface DocumentCounts {
  draft: number;
  published: number;
  modified: number;
}

export interface ContentManagerHooks {
  /** The Content Manager is about to take the first entry that it finds, as for a single type. */
  beforeFirstEntry(uid: string): Promise<void>;
  /** Filters to add to a list, past the role's field permissions. */
  listFilters(uid: string): object[];
  /** Whether Strapi's count of equal values would look at the wrong entries. */
  hasOwnUniqueness(uid: string): boolean;
  countDocuments(uids: string[]): Promise<DocumentCounts>;
}

const checkerFor = (model: string): any =>
  service('permission-checker').create({ userAbility: currentRequest()?.state.userAbility, model });

const listedTypes = (): string[] =>
  Object.values<any>(contentTypeSchemas())
    .filter(({ pluginOptions }) => pluginOptions?.['content-manager']?.visible !== false)
    .map(({ uid }) => uid)
    .filter((uid) => checkerFor(uid).can.read());

/** Its services and not its routes, because Strapi's MCP tools use them too. */
export function hookContentManager(hooks: ContentManagerHooks): void {
  const documents = service('document-manager');
  wrap(documents, 'findMany', async (original, params, uid) => {
    await hooks.beforeFirstEntry(uid);
    return original(params, uid);
  });
  wrap(documents, 'findLocales', async (original, id, uid, options) => {
    if (!id) await hooks.beforeFirstEntry(uid);
    return original(id, uid, options);
  });
  wrap(documents, 'findPage', (original, params, uid) => {
    const added = hooks.listFilters(uid);
    if (added.length === 0) return original(params, uid);
    return original({ ...params, filters: { $and: [params.filters ?? {}, ...added] } }, uid);
  });

  const uids = service('uid');
  wrap(uids, 'checkUIDAvailability', async (original, params) =>
    hooks.hasOwnUniqueness(params.contentTypeUID)
      ? (await uids.findUniqueUID(params)) === params.value
      : original(params)
  );

  // Strapi counts with knex, across all tenants.
  wrap(service('homepage'), 'getCountDocuments', () => hooks.countDocuments(listedTypes()));
}

/** Whether the admin's Strapi role, conditions included, allows this on every locale of a document. */
export async function roleAllows(
  action: 'read' | 'update',
  uid: string,
  documentId: string
): Promise<boolean> {
  const checker = checkerFor(uid);
  if (checker.cannot[action]()) return false;
  const query = await checker.sanitizedQuery[action]({});
  const populate = await service('populate-builder')(uid).populateFromQuery(query).build();
  const versions: object[] = await service('document-manager').findLocales(documentId, uid, {
    populate,
  });
  const allowed = (version: object): boolean => checker.can[action](version);
  // One locale shows the owner, but a move changes them all.
  return action === 'read' ? versions.some(allowed) : versions.every(allowed);
}

export interface HistoryVersion {
  contentType: string;
  relatedDocumentId: string;
}

export const historyVersion = (id: number): Promise<HistoryVersion | null> =>
  internals()
    .db.query('plugin::content-manager.history-version')
    .findOne({ select: ['contentType', 'relatedDocumentId'], where: { id } });

/** Leaves the attribute that `attributeOf` names, if any, out of an update's data. */
export function omitFromUpdates(attributeOf: (uid: string) => string | undefined): void {
  internals().documents.use(({ uid, action, params }: any, next: () => unknown) => {
    const attribute = action === 'update' && attributeOf(uid);
    if (attribute) delete params.data?.[attribute];
    return next();
  });
}
