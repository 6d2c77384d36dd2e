import { hookAdminRoutes } from '../../strapi/hooks/admin-routes';
import {
  countsRouteHook,
  hookContentManager,
  omitFromUpdates,
} from '../../strapi/hooks/content-manager';
import { hookReleaseCleanUp } from '../../strapi/hooks/releases';
import { uniquenessDomain } from '../../core/read/conditions';
import { countDocuments } from './document-counts';
import { entryRouteHooks, restoring } from './entry-routes';
import { firstAdminRouteHook } from './first-admin';
import { internalTypesRouteHooks } from './internal-types';
import { listFilters, listRouteHook } from './list-owners';
import { assertOneOrganization, isForeign } from './narrowing';
import { panelSchemasRouteHook } from './panel-schemas';
import { platformRouteHooks } from './platform-routes';
import { roleRouteHooks } from './role-routes';
import { gateFor } from './route-gate';
import { schemaRouteHooks } from './schema-routes';
import { installSecrets, secretRouteHooks } from './secrets';
import { urlUploadRouteHook } from './upload-routes';
import { writeRouteHook } from './write-routes';

/** What the admin panel needs beyond scoped queries. */
export function installEditors(): void {
  installSecrets();
  hookAdminRoutes(gateFor, [
    ...internalTypesRouteHooks,
    ...secretRouteHooks,
    ...platformRouteHooks,
    ...roleRouteHooks,
    ...entryRouteHooks,
    panelSchemasRouteHook,
    listRouteHook,
    ...schemaRouteHooks,
    urlUploadRouteHook,
    countsRouteHook,
    writeRouteHook,
    firstAdminRouteHook,
  ]);
  hookContentManager({
    beforeFirstEntry: assertOneOrganization,
    hasOwnUniqueness: (uid) => uniquenessDomain.get()?.uid === uid,
    listFilters,
    countDocuments,
  });
  hookReleaseCleanUp(isForeign);
  omitFromUpdates((uid) => (restoring.get()?.uid === uid ? restoring.get()?.attribute : undefined));
}
