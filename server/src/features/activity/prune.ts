import { setImmediate } from 'node:timers/promises';

import { ACTIVITY } from '../../common/uids';
import { setting } from '../../config';
import { bypass } from '../../core/context/bypass';
import { lockValues } from '../../strapi/database/locks/values';
import { dialect, from, isMysql, run, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import { host } from '../../strapi/host/host';

const BATCH_SIZE = 1000;
const DAY_MS = 24 * 60 * 60_000;

/**
 * It skips locked rows, so that it does not deadlock with a purge. MariaDB before 10.6 cannot skip,
 * but ends a deadlock by undoing the smaller side, which is this one.
 */
async function deleteBatch(before: Date): Promise<number> {
  // MySQL may scan the table for the DELETE, and so wait for the batch of another instance.
  await lockValues(null, ['pruning of activity']);
  const old = from(tableOf(ACTIVITY))
    .where('created_at', '<', before)
    .orderBy('created_at')
    .limit(BATCH_SIZE)
    .select('id');
  const skips = dialect() === 'postgres' || isMysql();
  const rows = await run<Array<{ id: number }>>(skips ? old.forUpdate().skipLocked() : old);
  const ids = rows.map(({ id }) => id);
  return ids.length === 0 ? 0 : run(from(tableOf(ACTIVITY)).whereIn('id', ids).delete());
}

/** Returns how many records it deleted. With `activity: false`, the existing ones are kept. */
export async function pruneActivity(): Promise<number> {
  const option = setting('activity');
  if (!option) return 0;
  const before = new Date(Math.max(0, Date.now() - option.retentionDays * DAY_MS));
  for (let deleted = 0; ;) {
    const count = await atomically(() => deleteBatch(before));
    deleted += count;
    if (count < BATCH_SIZE) return deleted;
    // SQLite answers without I/O, so requests would otherwise wait until the end.
    await setImmediate();
  }
}

export function schedulePruning(): void {
  const { cron, log } = host();
  const task = (): Promise<unknown> =>
    bypass('platform job', pruneActivity).catch((error: unknown) =>
      log.error(`[tenancy] Old activity could not be deleted: ${String(error)}`)
    );
  cron.add({ tenancyPruneActivity: { task, options: '17 * * * *' } });
}
