import type { Core } from '@strapi/strapi';

import { setting } from '../../config';
import { createMissingIndexes, dropIndexesExcept } from '../../strapi/database/indexes';
import { createSlotsTable } from '../../strapi/database/locks/values';
import {
  guardPersistedTables,
  restorePersistedTables,
} from '../../strapi/database/persisted-tables';
import { openStore } from '../../strapi/database/store';
import { contentTypeSchemas, setHost } from '../../strapi/host/host';
import { shareRequestStorage } from '../../strapi/host/request-storage';
import { removeMiddlewaresOnce } from '../../strapi/patches/documents';
import { patchQueryWrites } from '../../strapi/patches/query-writes';
import {
  addOwners,
  applyTablePrefix,
  dropMissingInverseSides,
  hideRecordsFromGraphql,
  restoreOwnAttributes,
} from '../../strapi/patches/schemas';
import { isStartUpPatched, type LastStart, patchStartUp } from '../../strapi/patches/start-up';
import { patchesFailed, runSelfTest } from '../../strapi/self-test';
import type { Feature } from '../api/feature';
import { allowTenantHeaders } from '../context/allow-tenant-headers';
import { asStranger } from '../context/scope';
import { typesNeedingOwners } from '../plan/configured';
import { classifyTypes } from '../plan/declarations';
import { setTypes } from '../plan/registry';
import { noteStarted, scopeCronTasks } from '../policy/strict';
import { suspendChecks } from '../write/suspension';
import { assertIndexesOptionFits, lookupIndexes, ownerIndexes } from './indexes';
import { installIsolation } from './install';
import { warnOfOwnerless } from './ownerless-entries';
import { distrustIfNeeded, savedState, settleOwners } from './stored-owners';
import { assertNoTypeSharesTables, assertTablesAreOurs, prepareTables } from './tables';

async function inOrder(
  features: Feature[],
  step: (feature: Feature) => Promise<void> | undefined
): Promise<void> {
  for (const feature of features) await step(feature);
}

function install(features: Feature[]): void {
  addOwners(typesNeedingOwners(contentTypeSchemas()));
  dropMissingInverseSides();
  assertNoTypeSharesTables();
  const declarations = features.flatMap((feature) => feature.declarations?.() ?? []);
  setTypes(classifyTypes(contentTypeSchemas(), declarations));
  assertIndexesOptionFits();

  suspendChecks();
  noteStarted(false);
  installIsolation();
  for (const feature of features) feature.install?.();
}

async function beforeSync(features: Feature[], last: LastStart): Promise<void> {
  await openStore();

  await createSlotsTable();
  await assertTablesAreOurs(last, (await savedState())?.tablePrefix);
  await inOrder(features, (feature) => feature.beforeSync?.(last));
  await restorePersistedTables();
  await distrustIfNeeded(last);
  await dropIndexesExcept([...lookupIndexes(features), ...ownerIndexes()]);
}

async function afterSync(features: Feature[], last: LastStart): Promise<void> {
  const isFirst = !(await savedState());
  await prepareTables();
  await inOrder(features, (feature) => feature.migrate?.());
  guardPersistedTables();
  await createMissingIndexes(lookupIndexes(features));
  await settleOwners();
  // These come after `settleOwners`, because filling an index row by row is much slower than
  // building it.
  await createMissingIndexes(ownerIndexes());
  await inOrder(features, (feature) => feature.afterSync?.({ last, isFirst }));
}

async function started(features: Feature[]): Promise<void> {
  await inOrder(features, (feature) => feature.started?.());
  await runSelfTest(asStranger);
  await warnOfOwnerless();
  noteStarted(true);
}

export function register(features: Feature[], strapi: Core.Strapi): void {
  setHost(strapi);
  shareRequestStorage();
  patchQueryWrites();
  removeMiddlewaresOnce();
  scopeCronTasks();
  if (!strapi.plugin('users-permissions')) {
    throw new Error(
      'strapi-plugin-tenancy needs Users & Permissions. Install and enable @strapi/plugin-users-permissions.'
    );
  }
  restoreOwnAttributes();
  applyTablePrefix(setting('tablePrefix'));
  hideRecordsFromGraphql();
  strapi.server.use(allowTenantHeaders);
  for (const feature of features) feature.register?.();

  patchStartUp({
    registered: () => install(features),
    beforeSync: (last) => beforeSync(features, last),
    afterSync: (last) => afterSync(features, last),
    bootstrapped: () => started(features),
  });
}

export async function bootstrap(features: Feature[]): Promise<void> {
  if (!isStartUpPatched()) throw patchesFailed(['not called: start-up']);
  await inOrder(features, (feature) => feature.bootstrap?.());
}

export const destroy = (features: Feature[]): Promise<void> =>
  inOrder(features, (feature) => feature.destroy?.());
