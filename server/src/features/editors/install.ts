import { hookAdminRoutes } from '../../strapi/hooks/admin-routes';
import {
  countsRouteHook,
  hookContentManager,
  omitFromUpdates,
} from '../../strapi/hooks/content-manager';
import { hookReleaseCleanUp } from '../../strapi/hooks/releases';
import { uniquenessDomain } from '../../core/read/conditions';
import { countDocuments } from './content-manager/document-counts';
import { entryRouteHooks, restoring } from './content-manager/entry-routes';
import { firstAdminRouteHook } from './first-admin';
import { internalTypesRouteHooks } from './admin-routes/internal-types';
import { listFilters, listRouteHook } from './content-manager/list-owners';
import { assertOneOrganization, isForeign } from './caller/narrowing';
import { panelSchemasRouteHook } from './content-manager/panel-schemas';
import { platformRouteHooks } from './admin-routes/platform-routes';
import { roleRouteHooks } from './admin-routes/role-routes';
import { gateFor } from './admin-routes/gate';
import { schemaRouteHooks } from './schema-builder/routes';
import { installSecrets, secretRouteHooks } from './secrets/routes';
import { urlUploadRouteHook } from './admin-routes/upload-routes';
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
