import sortBy from 'lodash/sortBy.js';

import { groupBy } from '../../common/collections';
import type { Owner } from '../../common/owner';
import type { RowKey } from '../../common/rows';
import { GROUP } from '../../common/uids';
import { needsLocks } from '../../strapi/database/locks/held';
import { enterAlone, enterOrganizations } from '../../strapi/database/locks/presence';
import { type Hold, lockRows, strongest } from '../../strapi/database/locks/rows';
import { tableOf } from '../../strapi/database/sql';
import { EVERYTHING, grantOver } from '../context/access';
import { currentReach } from '../context/reach';
import type { Parent } from '../ownership/relink';
import { ownerLink } from '../ownership/versions';
import { ownedType } from '../plan/registry';
import type { OwnedType } from '../plan/scoped-types';
import { isTenantType } from '../plan/tenant-links';
import { coversOwner } from '../policy/clauses';
import { rowsWithoutRole } from '../policy/rule';

// Writes run side by side, so what one has checked must stay so until it commits. No write is tried
// twice, so all take their locks in one order, which keeps them from deadlocking each other:
//
//   1. organizations, by id (strapi/database/locks)
//   2. documents with all their versions: types with a shorter path first, and then by row id
//   3. unique values

/** A row to lock. */
export interface RowLock extends RowKey, Owner {
  hold: Hold;
}

export interface Locks {
  rows: RowLock[];
  /** The organizations of these rows are locked first. */
  organizations: Array<number | null>;
  /** No other write may run in these. */
  exclusive?: Array<number | null>;
}

/**
 * Naming another organization's entry must neither hold it up, nor show that it is busy. What the
 * caller can link to from outside its organization, they may lock for that alone.
 */
export async function permittedLocks(rows: RowLock[]): Promise<RowLock[]> {
  const reach = rows.length > 0 ? await currentReach() : EVERYTHING;
  return rows.flatMap((row): RowLock[] => {
    if (reach.everything || !isTenantType(row.uid) || grantOver(reach, row)) return [row];
    const type = ownedType(row.uid);
    const isReadable =
      type && rowsWithoutRole(type, reach).some((clause) => coversOwner(clause, row));
    return isReadable ? [{ ...row, hold: 'use' }] : [];
  });
}

async function lockInOrder(uid: string, rows: RowLock[]): Promise<boolean> {
  const runs: Array<{ hold: Hold; ids: number[] }> = [];
  for (const [id, same] of sortBy([...groupBy(rows, (row) => row.id)], 0)) {
    const hold = strongest(same.map((row) => row.hold));
    if (runs.at(-1)?.hold !== hold) runs.push({ hold, ids: [] });
    runs[runs.length - 1].ids.push(id);
  }
  let tookNew = false;
  for (const { hold, ids } of runs) {
    // A group is never replaced, and its deletion locks the organization exclusively.
    if (uid !== GROUP || hold !== 'use')
      tookNew = (await lockRows(tableOf(uid), ids, hold)) || tookNew;
  }
  return tookNew;
}

/** Takes the next locks that are missing, and tells whether there were any. */
async function takeNext({ rows, organizations, exclusive = [] }: Locks): Promise<boolean> {
  if ((await enterAlone(exclusive)) || (await enterOrganizations(organizations))) return true;
  const types = sortBy(
    [...groupBy(rows, ({ uid }) => uid)],
    [([uid]) => ownedType(uid)?.path.length ?? 0, 0]
  );
  let tookNew = false;
  for (const [uid, same] of types) tookNew = (await lockInOrder(uid, same)) || tookNew;
  return tookNew;
}

/** What was read before a wait may have changed, so `find` runs again until it names nothing new. */
export async function lockUntilStable(find: () => Promise<Locks>): Promise<boolean> {
  let tookNew = false;
  while (await takeNext(await find())) tookNew = true;
  return tookNew;
}

type Row = Owner & { id: number };

async function locksOn(uid: string, rows: Row[], hold: Hold): Promise<Locks> {
  const permitted = await permittedLocks(
    needsLocks() ? rows.map((row) => ({ ...row, uid, hold })) : []
  );
  return { rows: permitted, organizations: permitted.map(({ organization }) => organization) };
}

/** Reads rows of a type and locks them, so that they stay as read. */
export async function readHeld<R extends Row>(
  uid: string,
  hold: Hold,
  read: () => Promise<R[]>
): Promise<R[]> {
  let rows: R[] = [];
  await lockUntilStable(async () => locksOn(uid, (rows = await read()), hold));
  return rows;
}

/** For a change that no other write in these rows' organizations may run beside. */
export async function holdAlone(uid: string, rows: Row[]): Promise<void> {
  await enterAlone((await locksOn(uid, rows, 'replace')).organizations);
}

/** A one-to-one parent has room for one document, so those who want it wait for each other. */
export const parentHold = (type: OwnedType): Hold => (ownerLink(type).exclusive ? 'change' : 'use');

/** For a parent that the caller did not name, and may put an entry under. */
export async function lockParent(type: OwnedType, { versions }: Parent): Promise<void> {
  const rows = versions.map((version) => ({
    ...version,
    uid: type.parent,
    hold: parentHold(type),
  }));
  await lockUntilStable(async () => ({ rows, organizations: [versions[0].organization] }));
}
