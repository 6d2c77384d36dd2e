import { readSteps } from '../../core/read/steps';
import { writeSteps } from '../../core/write/steps';
import { adminRouteRules, patchAdminRoutes } from '../../strapi/patches/admin-routes';
import { replaceDocumentCounts } from '../../strapi/patches/content-manager';
import { guardReleaseCleanUp } from '../../strapi/patches/releases';
import { gateFor } from './admin-routes/gate';
import { internalTypesRouteHooks } from './admin-routes/internal-types';
import { platformRouteHooks } from './admin-routes/platform-routes';
import { roleRouteHooks } from './admin-routes/role-routes';
import { urlUploadRouteHook } from './admin-routes/upload-routes';
import { isForeign } from './caller/narrowing';
import { countDocuments } from './content-manager/document-counts';
import { installEntryRules } from './content-manager/entry-routes';
import { installListOwners } from './content-manager/list-owners';
import { panelSchemasRouteHook } from './content-manager/panel-schemas';
import { schemaRouteHooks } from './schema-builder/routes';
import { installSecrets, secretRouteHooks } from './secrets/routes';
import { withOneOrganization } from './single-types';

/** What the admin panel needs beyond scoped queries. */
export function installEditors(): void {
  readSteps.add({ aroundDocument: withOneOrganization });
  writeSteps.add({ aroundDocument: withOneOrganization });
  patchAdminRoutes(gateFor);
  for (const hook of [
    ...internalTypesRouteHooks,
    ...secretRouteHooks,
    ...platformRouteHooks,
    ...roleRouteHooks,
    ...schemaRouteHooks,
    panelSchemasRouteHook,
    urlUploadRouteHook,
  ])
    adminRouteRules.add(hook);
  installSecrets();
  installEntryRules();
  installListOwners();
  replaceDocumentCounts(countDocuments);
  guardReleaseCleanUp(isForeign);
}
