import { createHash } from 'node:crypto';

import { unique } from '../../../common/collections';
import { ORGANIZATION } from '../../../common/uids';
import { setting } from '../../../config';
import { perApp } from '../../host/host';
import { dialect, from, raw, run, tableOf } from '../sql';
import { takeMissing } from './held';
import { lockSlots } from './slots';

// Every write to an organization's content enters it first. Most do so beside each other, and the
// few that must see all of it at rest enter alone. Whoever waits is served before later arrivals.

/** PostgreSQL has room for some thousands of advisory locks in all, so organizations share them. */
const ADVISORY_KEYS = 2048;

/** Advisory locks belong to a database, which may hold another app in another schema. */
const namespace = perApp(() =>
  createHash('sha1')
    .update(from(tableOf(ORGANIZATION)).toQuery())
    .digest()
    .readInt32BE()
);

/** Not a row's lock in PostgreSQL, where those who share one can keep another waiting forever. */
function take(ids: number[], alone: boolean): Promise<unknown> {
  if (dialect() !== 'postgres')
    return lockSlots(
      ids.map((organization) => ({ organization, slot: 0 })),
      { shared: !alone }
    );
  const keys = unique(ids.map((id) => id % ADVISORY_KEYS)).sort((a, b) => a - b);
  const lock = `pg_advisory_xact_lock${alone ? '' : '_shared'}(${namespace()}, key)`;
  return run(raw(`select ${lock} from unnest(array[${keys.join()}]) as key`));
}

const enter = (ids: Iterable<number | null>, alone: boolean): Promise<boolean> =>
  takeMissing({ kind: 'presence', strength: Number(alone) }, ids, (missing) =>
    take(missing, alone)
  );

/** Until the transaction ends. Tells whether it took a new lock. Take it before any row's. */
export const enterOrganizations = (ids: Iterable<number | null>): Promise<boolean> =>
  enter(ids, setting('serialWrites'));

/** Waits for the writes that are under way in these organizations, and holds up all others. */
export const enterAlone = (ids: Iterable<number | null>): Promise<boolean> => enter(ids, true);

/** For new organizations. In MySQL the first write would create the lock's row, and so be alone. */
export async function preparePresence(ids: number[]): Promise<void> {
  if (dialect() === 'mysql') await take(ids, true);
}
