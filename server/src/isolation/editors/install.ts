import { hookAdminRoutes } from '../../strapi/hooks/admin-routes';
import { hookContentManager, omitFromUpdates } from '../../strapi/hooks/content-manager';
import { hookReleaseCleanUp } from '../../strapi/hooks/releases';
import { uniquenessDomain } from '../reads/conditions';
import { countDocuments } from './document-counts';
import { entryRouteHooks, restoring } from './entry-routes';
import { listFilters, listRouteHook } from './list-owners';
import { assertOneOrganization, isForeign } from './narrowing';
import { platformRouteHooks } from './platform-routes';
import { schemaRouteHook } from './schema-routes';

/** What the admin panel needs beyond scoped queries. */
export function installEditors(): void {
  hookAdminRoutes([...platformRouteHooks, ...entryRouteHooks, listRouteHook, schemaRouteHook]);
  hookContentManager({
    beforeFirstEntry: assertOneOrganization,
    hasOwnUniqueness: (uid) => uniquenessDomain.get()?.uid === uid,
    listFilters,
    countDocuments,
  });
  hookReleaseCleanUp(isForeign);
  omitFromUpdates((uid) => (restoring.get()?.uid === uid ? restoring.get()?.attribute : undefined));
}
