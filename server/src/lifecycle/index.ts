import type { Core } from '@strapi/strapi';

import { setting } from '../config';
import { directoryFindings } from '../isolation/audit/directory';
import { runIn } from '../isolation/caller/scope';
import { noteStarted, scopeCronTasks } from '../isolation/caller/strict';
import { allowAsWebhooks } from '../isolation/directory/events';
import { guardDeclarations } from '../isolation/guards';
import { installIsolation } from '../isolation/install';
import { fromLibrary } from '../isolation/library/marks';
import { settleOlderFiles } from '../isolation/media/first-start';
import { assertFilesCanBePrivate } from '../isolation/media/private/install';
import { typesNeedingOwners } from '../isolation/schema/configured';
import { classifyTypes } from '../isolation/schema/declarations';
import { ownedTypes, setTypes } from '../isolation/schema/registry';
import { forgetWatched } from '../isolation/schema/watched';
import { suspendChecks } from '../isolation/writes/suspension';
import { allowTenantHeaders } from '../middlewares/allow-tenant-headers';
import { panelRefusals } from '../middlewares/panel-refusals';
import { tenantPath } from '../middlewares/tenant-path';
import { isMedia } from '../rules/archive/models';
import { FILE, FOLDER, ORGANIZATION } from '../rules/uids';
import { mendStoredCopies, saveComponentLinks } from '../services/backup/mend';
import { assertMayServeArrival } from '../services/detach/arrival';
import { addOrganizationToEvents } from '../services/sites/content-events';
import { startRateLimit } from '../services/sites/rate-limit';
import { filterWebhooks } from '../services/webhooks/delivery';
import { filterListeners } from '../services/webhooks/listeners';
import { warnOfUnboundWebhooks } from '../services/webhooks/notices';
import { addGraphqlFlag } from '../strapi/app/graphql';
import { contentTypeSchemas, host, setHost } from '../strapi/app/host';
import { whenDelivered } from '../strapi/app/webhooks';
import { createMissingIndexes, dropIndexesExcept } from '../strapi/database/indexes';
import { createSlotsTable } from '../strapi/database/locks/slots';
import { createAppLocks } from '../strapi/database/locks/turns';
import { guardPersistedTables, restorePersistedTables } from '../strapi/database/persisted-tables';
import { openStore } from '../strapi/database/store';
import { spareMiddlewares } from '../strapi/hooks/documents';
import { hooksFailed, proveHooks } from '../strapi/hooks/proof';
import type { RunAsStranger } from '../strapi/hooks/proof/rows';
import { addPublicFlag } from '../strapi/hooks/public-flag';
import { shareRequestStorage } from '../strapi/hooks/request-storage';
import {
  addOwners,
  applyTablePrefix,
  dropMissingInverseSides,
  hideRecordsFromGraphql,
  restoreOwnAttributes,
} from '../strapi/hooks/schemas';
import { hookStartUp, isStartUpHooked } from '../strapi/hooks/start-up';
import { settleAfterBulkLoads, whenSettled } from './bulk-loads';
import { warnOfCachePlugins } from './cache-plugins';
import { warnOfDarkContent } from './dark-content';
import { assertIndexesOptionFits, lookupIndexes, ownerIndexes } from './indexes';
import { flushKeepsakes, maintainKeepsakes, restoreKeepsakes } from './keepsakes';
import { registerPermissions } from './permissions';
import {
  installRowSecurity,
  proveRowSecurity,
  raiseWall,
  removeUnwantedWall,
} from './row-security';
import { distrustIfNeeded, savedState, settleOwners } from './stored-owners';
import { assertNoTypeSharesTables, assertTablesAreOurs, prepareTables } from './tables';

/** The replaced plugin allowed groups and organizations that this one refuses. */
async function warnOfInheritedFaults(): Promise<void> {
  for (const { code, count, message, remedy } of await directoryFindings())
    host().log.warn(
      `[tenancy] ${code} (${count}): ${message} ${remedy} "strapi-tenancy audit" lists them.`
    );
}

/** Uses an invalid slug, so that `defaultOrganization` does not apply. */
const asStranger: RunAsStranger = (fn) =>
  runIn({ caller: { kind: 'visitor' }, naming: '?', accountsOpen: false }, fn);

function registered(): void {
  addOwners(typesNeedingOwners(contentTypeSchemas()));
  dropMissingInverseSides();
  assertNoTypeSharesTables();
  setTypes(classifyTypes(contentTypeSchemas(), guardDeclarations()));
  assertIndexesOptionFits();
  forgetWatched();
  suspendChecks();
  noteStarted(false);
  installIsolation();
  installRowSecurity();
  addOrganizationToEvents();
  filterWebhooks();
  filterListeners();
  const lending = ownedTypes().filter(({ uid, library }) => library && !isMedia(uid));
  addGraphqlFlag(
    lending.map(({ uid }) => uid),
    'fromLibrary',
    async (uid, id) => (await fromLibrary(uid, [id])).length > 0
  );
}

export function register({ strapi }: { strapi: Core.Strapi }): void {
  setHost(strapi);
  shareRequestStorage();
  spareMiddlewares();
  scopeCronTasks();
  if (!strapi.plugin('users-permissions')) {
    throw new Error(
      'strapi-plugin-tenancy needs Users & Permissions. Install and enable @strapi/plugin-users-permissions.'
    );
  }
  restoreOwnAttributes();
  applyTablePrefix(setting('tablePrefix'));
  if (setting('media')) addOwners([FILE, FOLDER]);
  addPublicFlag(setting('media'));
  hideRecordsFromGraphql();
  strapi.server.use(allowTenantHeaders);
  strapi.server.use(panelRefusals);
  strapi.server.use(tenantPath());

  hookStartUp({
    registered,
    async beforeSync(last) {
      await openStore();
      await createAppLocks();
      await createSlotsTable();
      await assertTablesAreOurs(last, (await savedState())?.tablePrefix);
      await saveComponentLinks(last);
      await restorePersistedTables();
      await distrustIfNeeded(last);
      await removeUnwantedWall();
      await dropIndexesExcept([...lookupIndexes(), ...ownerIndexes()]);
    },
    async afterSync(last) {
      const isFirst = !(await savedState());
      await prepareTables();
      await mendStoredCopies();
      guardPersistedTables();
      await createMissingIndexes(lookupIndexes());
      await settleOwners();
      // After the owners, because filling an index row by row is much slower than building it.
      await createMissingIndexes(ownerIndexes());
      await raiseWall();
      if (!last.contentTypes?.[ORGANIZATION]) await restoreKeepsakes();
      await settleOlderFiles();
      if (isFirst) await warnOfInheritedFaults();
      settleAfterBulkLoads();
    },
    async bootstrapped() {
      await whenSettled();
      await proveHooks(asStranger);
      await proveRowSecurity(asStranger);
      await assertFilesCanBePrivate();
      await startRateLimit();
      await warnOfDarkContent();
      await warnOfUnboundWebhooks();
      await maintainKeepsakes();
      warnOfCachePlugins();
      noteStarted(true);
    },
  });
}

export async function bootstrap(): Promise<void> {
  if (!isStartUpHooked()) throw hooksFailed(['not called: start-up']);
  await assertMayServeArrival();
  allowAsWebhooks();
  await registerPermissions();
}

export const destroy = (): Promise<void> => whenSettled().then(flushKeepsakes).then(whenDelivered);
