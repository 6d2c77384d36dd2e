import sortBy from 'lodash/sortBy.js';

import { groupBy } from '../../common/collections';
import type { Owner } from '../../common/owner';
import type { RowKey } from '../../common/rows';
import { GROUP } from '../../common/uids';
import { lockExclusively, lockShared } from '../../strapi/database/locks/organizations';
import { type LockMode, lockRows, strongest } from '../../strapi/database/locks/rows';
import { needsLocks } from '../../strapi/database/locks/taken';
import { tableOf } from '../../strapi/database/sql';
import { EVERYTHING, grantOver } from '../context/access';
import { currentAccess } from '../context/current-access';
import type { Parent } from '../ownership/relink';
import { ownerLink } from '../ownership/versions';
import { scopedType } from '../plan/registry';
import type { ScopedType } from '../plan/scoped-types';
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
  mode: LockMode;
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
  const access = rows.length > 0 ? await currentAccess() : EVERYTHING;
  return rows.flatMap((row): RowLock[] => {
    if (access.everything || !isTenantType(row.uid) || grantOver(access, row)) return [row];
    const type = scopedType(row.uid);
    const isReadable =
      type && rowsWithoutRole(type, access).some((clause) => coversOwner(clause, row));
    return isReadable ? [{ ...row, mode: 'use' }] : [];
  });
}

async function lockInOrder(uid: string, rows: RowLock[]): Promise<boolean> {
  const runs: Array<{ mode: LockMode; ids: number[] }> = [];
  for (const [id, same] of sortBy([...groupBy(rows, (row) => row.id)], 0)) {
    const mode = strongest(same.map((row) => row.mode));
    if (runs.at(-1)?.mode !== mode) runs.push({ mode, ids: [] });
    runs[runs.length - 1].ids.push(id);
  }
  let tookNew = false;
  for (const { mode, ids } of runs) {
    // A group is never replaced, and its deletion locks the organization exclusively.
    if (uid !== GROUP || mode !== 'use')
      tookNew = (await lockRows(tableOf(uid), ids, mode)) || tookNew;
  }
  return tookNew;
}

/** Takes the next locks that are missing, and tells whether there were any. */
async function takeNext({ rows, organizations, exclusive = [] }: Locks): Promise<boolean> {
  if ((await lockExclusively(exclusive)) || (await lockShared(organizations))) return true;
  const types = sortBy(
    [...groupBy(rows, ({ uid }) => uid)],
    [([uid]) => scopedType(uid)?.path.length ?? 0, 0]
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

async function locksOn(uid: string, rows: Row[], mode: LockMode): Promise<Locks> {
  const permitted = await permittedLocks(
    needsLocks() ? rows.map((row) => ({ ...row, uid, mode })) : []
  );
  return { rows: permitted, organizations: permitted.map(({ organization }) => organization) };
}

/** Reads rows of a type and locks them, so that they stay as read. */
export async function readLockedRows<R extends Row>(
  uid: string,
  mode: LockMode,
  read: () => Promise<R[]>
): Promise<R[]> {
  let rows: R[] = [];
  await lockUntilStable(async () => locksOn(uid, (rows = await read()), mode));
  return rows;
}

/** For a change that no other write in these rows' organizations may run beside. */
export async function lockOrganizationsOfRows(uid: string, rows: Row[]): Promise<void> {
  await lockExclusively((await locksOn(uid, rows, 'replace')).organizations);
}

/** A one-to-one parent has room for one document, so those who want it wait for each other. */
export const parentLockMode = (type: ScopedType): LockMode =>
  ownerLink(type).exclusive ? 'change' : 'use';

/** For a parent that the caller did not name, and may put an entry under. */
export async function lockParent(type: ScopedType, { versions }: Parent): Promise<void> {
  const rows = versions.map((version) => ({
    ...version,
    uid: type.parent,
    mode: parentLockMode(type),
  }));
  await lockUntilStable(async () => ({ rows, organizations: [versions[0].organization] }));
}
