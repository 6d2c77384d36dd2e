import { createHash } from 'node:crypto';

import { unique } from '../../../common/collections';
import { ORGANIZATION } from '../../../common/uids';
import { setting } from '../../../config';
import { perApp } from '../../host/host';
import { dialect, from, raw, run, tableOf } from '../sql';
import { lockRows } from './rows';
import { takeMissing } from './taken';
import { lockSlots } from './values';

// The first rank of the lock order. Every write to an organization takes its lock before any other,
// most of them shared. Whoever waits for it is served before later arrivals. Each function tells
// whether it took a new lock, in which case anything read before may have changed.

/** PostgreSQL has room for some thousands of advisory locks in all, so organizations share them. */
const ADVISORY_KEYS = 2048;

/** Advisory locks belong to a database, which may hold another app in another schema. */
const namespace = perApp(() =>
  createHash('sha1')
    .update(from(tableOf(ORGANIZATION)).toQuery())
    .digest()
    .readInt32BE()
);

/** PostgreSQL gets an advisory lock, because those who share a row's lock can keep another waiting forever. */
function take(ids: number[], isExclusive: boolean): Promise<unknown> {
  if (dialect() !== 'postgres')
    return lockSlots(
      ids.map((organization) => ({ organization, slot: 0 })),
      { shared: !isExclusive }
    );
  const keys = unique(ids.map((id) => id % ADVISORY_KEYS)).sort((a, b) => a - b);
  const lock = `pg_advisory_xact_lock${isExclusive ? '' : '_shared'}(${namespace()}, key)`;
  return run(raw(`select ${lock} from unnest(array[${keys.join()}]) as key`));
}

const lock = (ids: Iterable<number | null>, isExclusive: boolean): Promise<boolean> =>
  takeMissing({ kind: 'organization', strength: Number(isExclusive) }, ids, (missing) =>
    take(missing, isExclusive)
  );

/** For a write to content, which runs beside other writes unless `serialWrites` is set. */
export const lockShared = (ids: Iterable<number | null>): Promise<boolean> =>
  lock(ids, setting('serialWrites'));

/** Makes changes to these organizations' groups, people and settings run one at a time. Writes to content go on. */
export async function lockGroupsAndMembers(ids: Array<number | null>): Promise<boolean> {
  const tookNew = await lockShared(ids);
  return (await lockRows(tableOf(ORGANIZATION), ids, 'change')) || tookNew;
}

/** Waits for every write that is under way in these organizations, and makes new ones wait. */
export const lockExclusively = (ids: Iterable<number | null>): Promise<boolean> => lock(ids, true);

/** Reads groups, or records about them, with their organizations locked, so that they stay as read. */
export async function readWithMembersLocked<Row extends { organization: number | null }>(
  read: () => Promise<Row[]>
): Promise<Row[]> {
  for (;;) {
    const rows = await read();
    if (!(await lockGroupsAndMembers(rows.map((row) => row.organization)))) return rows;
  }
}

/** For new organizations. In MySQL the first write would create the lock's row, and so be exclusive. */
export async function createOrganizationLocks(ids: number[]): Promise<void> {
  if (dialect() === 'mysql') await take(ids, true);
}
