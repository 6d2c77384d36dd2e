import { bypass } from '../../core/context/bypass';
import { isSystem } from '../../core/context/scope';
import { isWatched } from '../../core/plan/models';
import { distrustOwners, settleOwners } from '../../core/start-up/stored-owners';
import { resumeChecks, suspendChecks } from '../../core/write/suspension';
import { host } from '../../strapi/host/host';
import { type BulkLoad, patchBulkLoads } from '../../strapi/patches/bulk-loads';
import { savePermissions } from '../editors/saved-permissions';
import { keepLocalAccess } from './local-access';

let settling: Promise<void> = Promise.resolve();

export const whenSettled = (): Promise<void> => settling;

async function settle(committed: Promise<unknown>): Promise<void> {
  await committed;
  await distrustOwners();
  await settleOwners();
  await savePermissions();
}

function startLoad(isLoad: () => boolean): BulkLoad {
  suspendChecks(isLoad);
  const load = keepLocalAccess();
  let distrusted: Promise<void> | undefined;
  return {
    ...load,
    async aroundClearing(uid, clear) {
      // This mark is committed with the load. If the process ends before the owner columns are
      // derived, the next start derives them.
      if (isWatched(uid)) await (distrusted ??= distrustOwners());
      return load.aroundClearing(uid, clear);
    },
  };
}

/**
 * Lets `strapi import` and `strapi transfer` write without the plugin's checks. Afterwards it
 * derives the owner columns and saves the permissions again.
 */
export function settleAfterBulkLoads(): void {
  patchBulkLoads({
    started: startLoad,
    mayBeLoad: () => isSystem(),
    ended(committed) {
      if (!resumeChecks()) return;
      settling = settling
        .then(() => bypass('platform job', () => settle(committed)))
        .catch((error: unknown) => {
          host().log.error(
            `[tenancy] Imported entries stay hidden until the next start: ${String(error)}`
          );
        });
    },
  });
}
