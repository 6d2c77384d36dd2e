import { AsyncResource } from 'node:async_hooks';
import { isDeepStrictEqual } from 'node:util';

import {
  onPrunableChange,
  type PrunableRows,
  readPrunableRows,
  restorePrunedRows,
} from '../../strapi/app/pruned-rows';
import { lockValues } from '../../strapi/database/locks/values';
import { readStored, writeStored } from '../../strapi/database/store';
import { afterCommit, atomically } from '../../strapi/database/transactions';
import { host } from '../../strapi/host/host';

// When Strapi starts without the plugin, it deletes the permissions and logo links that refer to
// the plugin. A copy of those rows is kept, so that they can be restored when the plugin is back.

/** Saving is delayed, because Strapi writes a role's permissions one by one. */
const DELAY_MS = 250;

const saved = (): Promise<PrunableRows | undefined> => readStored('keepsakes');

export const savePermissions = (): Promise<void> =>
  atomically(async () => {
    await lockValues(null, ['saved permissions']);
    const value = await readPrunableRows();
    if (!isDeepStrictEqual(value, await saved())) await writeStored('keepsakes', value);
  });

export async function restorePermissions(): Promise<void> {
  const rows = await saved();
  if (rows) await atomically(() => restorePrunedRows(rows));
}

let timer: NodeJS.Timeout | undefined;
let saving: Promise<void> = Promise.resolve();

/** Runs a pending save immediately. */
export function flushSavedPermissions(): Promise<void> {
  if (!timer) return saving;
  clearTimeout(timer);
  timer = undefined;
  saving = saving.then(savePermissions).catch((error: unknown) => {
    host().log.warn(`[tenancy] The copy of permissions and logos is out of date: ${String(error)}`);
  });
  return saving;
}

export async function keepPermissionsSaved(): Promise<void> {
  await savePermissions();
  // The function is bound here, so that the copy is made outside the request that caused it.
  const schedule = AsyncResource.bind(() => {
    timer ??= setTimeout(flushSavedPermissions, DELAY_MS).unref();
  });
  onPrunableChange(() => afterCommit(schedule));
}
