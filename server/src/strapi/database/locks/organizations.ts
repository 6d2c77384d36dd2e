import { createHash } from 'node:crypto';

import { unique } from '../../../common/collections';
import { ORGANIZATION } from '../../../common/uids';
import { setting } from '../../../config';
import { perApp } from '../../host/host';
import { runPrepared } from '../prepared';
import { dialect, from, tableOf } from '../sql';
import { lockRows } from './rows';
import { takeMissing } from './taken';
import { lockSlots } from './values';

// Organization locks come first in the lock order: every write to an organization takes this lock
// before any other, usually in shared mode. Waiting transactions get it in the order of arrival.
// The lock functions return true if they took a new lock, in which case anything read before may
// have changed.

/** PostgreSQL has room for some thousands of advisory locks in all, so organizations share them. */
const ADVISORY_KEYS = 2048;

/** Advisory locks are per database, and another app may use another schema of the same database. */
const namespace = perApp(() =>
  createHash('sha1')
    .update(from(tableOf(ORGANIZATION)).toQuery())
    .digest()
    .readInt32BE()
);

/**
 * PostgreSQL uses advisory locks, because a stream of shared row locks can starve an exclusive one.
 */
function take(ids: number[], isExclusive: boolean): Promise<unknown> {
  if (dialect() !== 'postgres')
    return lockSlots(
      ids.map((organization) => ({ organization, slot: 0 })),
      { shared: !isExclusive }
    );
  const keys = unique(ids.map((id) => id % ADVISORY_KEYS)).sort((a, b) => a - b);
  const lock = `pg_advisory_xact_lock${isExclusive ? '' : '_shared'}(${namespace()}, key)`;
  return runPrepared(`select ${lock} from unnest(?::int[]) as key`, [keys]);
}

const lock = (ids: Iterable<number | null>, isExclusive: boolean): Promise<boolean> =>
  takeMissing({ kind: 'organization', strength: Number(isExclusive) }, ids, (missing) =>
    take(missing, isExclusive)
  );

/** Locks for a write to content. Such writes run concurrently unless `serialWrites` is set. */
export const lockShared = (ids: Iterable<number | null>): Promise<boolean> =>
  lock(ids, setting('serialWrites'));

/**
 * Makes changes to these organizations' groups, members and settings run one at a time. Writes to
 * content are not blocked.
 */
export async function lockGroupsAndMembers(ids: Array<number | null>): Promise<boolean> {
  const tookNew = await lockShared(ids);
  return (await lockRows(tableOf(ORGANIZATION), ids, 'change')) || tookNew;
}

/** Waits for every write that is under way in these organizations, and makes new ones wait. */
export const lockExclusively = (ids: Iterable<number | null>): Promise<boolean> => lock(ids, true);

/**
 * Reads groups, or records about them, and locks their organizations. Reads again after each new
 * lock, so that the result is up to date.
 */
export async function readWithMembersLocked<Row extends { organization: number | null }>(
  read: () => Promise<Row[]>
): Promise<Row[]> {
  for (;;) {
    const rows = await read();
    if (!(await lockGroupsAndMembers(rows.map((row) => row.organization)))) return rows;
  }
}

/**
 * Creates the lock rows of new organizations in MySQL. Otherwise an organization's first write
 * would insert the row, which locks it exclusively.
 */
export async function createOrganizationLocks(ids: number[]): Promise<void> {
  if (dialect() === 'mysql') await take(ids, true);
}
