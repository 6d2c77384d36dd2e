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

// Writes run concurrently, so a write locks what it has checked until it commits. A write that ends
// in a deadlock is not retried. To avoid deadlocks, writes take their locks in this order:
//
//   1. organizations, by id (strapi/database/locks)
//   2. documents with all their versions: types with a shorter path to their group first, then
//      by uid, then by row id
//   3. unique values

export interface RowLock extends RowKey, Owner {
  mode: LockMode;
}

export interface Locks {
  rows: RowLock[];
  /** The organizations to lock before the rows. Other writes may share these locks. */
  organizations: Array<number | null>;
  /** The organizations to lock exclusively, so that no other write runs in them. */
  exclusive?: Array<number | null>;
}

/**
 * Leaves out the rows that the caller may not lock. Sending the id of another organization's entry
 * must neither block that entry nor reveal that it is locked. An entry that the caller reads from
 * outside their organizations, such as a library entry, gets only the weakest lock, `use`.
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

/** Locks the rows of one type by id. Neighbours that need the same mode share one statement. */
async function lockInOrder(uid: string, rows: RowLock[]): Promise<boolean> {
  const runs: Array<{ mode: LockMode; ids: number[] }> = [];
  for (const [id, same] of sortBy([...groupBy(rows, (row) => row.id)], 0)) {
    const mode = strongest(same.map((row) => row.mode));
    if (runs.at(-1)?.mode !== mode) runs.push({ mode, ids: [] });
    runs[runs.length - 1].ids.push(id);
  }
  let tookNew = false;
  for (const { mode, ids } of runs) {
    // Linking to a group needs no row lock: a group has no versions to replace, and deleting it
    // locks its organization exclusively.
    if (uid !== GROUP || mode !== 'use')
      tookNew = (await lockRows(tableOf(uid), ids, mode)) || tookNew;
  }
  return tookNew;
}

/**
 * Takes the missing locks on organizations or, if there are none, those on rows. Returns whether it
 * took a new lock.
 */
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

/**
 * Takes the locks that `find` asks for. What `find` has read may change while a lock is awaited, so
 * it runs again until it asks for nothing new. Returns whether it took a new lock.
 */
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

/** Reads rows of a type and locks them, so that they are still up to date when returned. */
export async function readLockedRows<R extends Row>(
  uid: string,
  mode: LockMode,
  read: () => Promise<R[]>
): Promise<R[]> {
  let rows: R[] = [];
  await lockUntilStable(async () => locksOn(uid, (rows = await read()), mode));
  return rows;
}

/** Locks the organizations of these rows exclusively, so that no other write runs in them. */
export async function lockOrganizationsOfRows(uid: string, rows: Row[]): Promise<void> {
  await lockExclusively((await locksOn(uid, rows, 'replace')).organizations);
}

/** Only one document can link to a one-to-one parent, so writes to that link run one at a time. */
export const parentLockMode = (type: ScopedType): LockMode =>
  ownerLink(type).exclusive ? 'change' : 'use';

/**
 * Locks the parent of a new entry, such as the caller's default group. Unlike `permittedLocks`, it
 * does not check the caller's access.
 */
export async function lockParent(type: ScopedType, { versions }: Parent): Promise<void> {
  const rows = versions.map((version) => ({
    ...version,
    uid: type.parent,
    mode: parentLockMode(type),
  }));
  await lockUntilStable(async () => ({ rows, organizations: [versions[0].organization] }));
}
