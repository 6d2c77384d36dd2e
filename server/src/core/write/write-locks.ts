import { groupBy, isRecord, unique } from '../../common/collections';
import { type Owner, sameOwner } from '../../common/owner';
import { idsByModel, rowKeys } from '../../common/rows';
import { GROUP, ORGANIZATION } from '../../common/uids';
import type { Link } from '../../strapi/database/links';
import { lockShared } from '../../strapi/database/locks/organizations';
import { isRowLocked, type LockMode } from '../../strapi/database/locks/rows';
import { needsLocks } from '../../strapi/database/locks/taken';
import { partsOf, withEntries } from '../../strapi/database/parts';
import { tableOf } from '../../strapi/database/sql';
import { componentsOf, mapFields } from '../../strapi/host/components';
import { isComponent, schemaOf } from '../../strapi/host/host';
import { grantOver, onlyOrganization } from '../context/access';
import { currentAccess } from '../context/current-access';
import { noteLockedOwners } from '../ownership/locked-owners';
import { ownerLink, typeOwnedThrough, type Version } from '../ownership/versions';
import { scopedType } from '../plan/registry';
import {
  dependantsToLock,
  type Found,
  isListOfChanges,
  itemsIn,
  lockingLinksOf,
  lockModeFor,
  namedBy,
  oneWayLinksTo,
  reversed,
  type StoredLinks,
  versionsLinkedBy,
  versionsToLock,
  type Wanted,
} from './linked-documents';
import { type Locks, lockUntilStable, permittedLocks, type RowLock } from './locks';

// A write finds the documents that it will touch, and locks them together before it changes
// anything. Links that the app's lifecycle hooks add to its data are locked later.

/** What a write is about to do to one type or component. */
export interface Change {
  uid: string;
  /**
   * Reads all versions of the documents that the write changes, or the row ids of a component. It
   * is called again after each new lock.
   */
  stored?(): Promise<Version[] | number[]>;
  data?: unknown;
  /** A write `replaces` if it deletes a version, as publishing does. A clone `copies`. */
  effect: 'changes' | 'may add a version' | 'copies' | 'replaces';
}

interface Field {
  link: Link;
  value: unknown;
}

/** The relations that the data mentions, in components too. */
function fieldsIn({ uid, data }: Change): Field[] {
  const fields: Field[] = [];
  for (const row of [data].flat()) {
    mapFields(uid, row, (field, value) => {
      const link = lockingLinksOf(field.uid).find(({ attribute }) => attribute === field.attribute);
      if (link && value !== undefined) fields.push({ link, value });
      return value;
    });
  }
  return fields;
}

/**
 * Whether the value can remove a stored link that it does not list. `set` can, and so can `connect`
 * on a to-one relation.
 */
function mayDrop({ link, value }: Field): boolean {
  const namesItsChanges = isListOfChanges(value) && !value.set;
  return !namesItsChanges || (!link.toMany && itemsIn(value).length > 0);
}

/** The stored links that the write copies or may remove. */
async function storedLinks(change: Change, ids: number[], fields: Field[]): Promise<StoredLinks[]> {
  const { uid, data, effect } = change;
  const type = scopedType(uid);
  const copiesAll = effect === 'replaces' || effect === 'copies';
  const dropping = fields
    .filter((field) => field.link.uid === uid && mayDrop(field))
    .map(({ link }) => link);
  const copied = (link: Link): LockMode => (link.exclusive && !link.inverse ? 'change' : 'use');
  const parent = type && effect === 'may add a version' ? [ownerLink(type)] : [];
  const incoming =
    effect === 'replaces' && type?.draftAndPublish ? oneWayLinksTo(uid).map(reversed) : [];

  const attributes = copiesAll ? undefined : Object.keys(isRecord(data) ? data : {});
  const hasComponents = (attributes ?? Object.keys(schemaOf(uid)?.attributes ?? {})).some(
    (name) => componentsOf(uid, name).length > 0
  );
  const parts = hasComponents
    ? await partsOf(rowKeys(uid, ids), (part) => lockingLinksOf(part).length > 0, attributes)
    : [];
  const searches: StoredLinks[] = [
    ...dropping.map((link) => ({ link, ids, mode: lockModeFor(link) })),
    ...(copiesAll ? lockingLinksOf(uid) : parent).map((link) => ({
      link,
      ids,
      mode: copied(link),
    })),
    ...incoming.map((link) => ({ link, ids, mode: 'use' as const })),
    ...idsByModel(parts.filter(({ path }) => path.length > 0)).flatMap((some) =>
      lockingLinksOf(some.uid).map((link) => ({ link, ids: some.ids, mode: copied(link) }))
    ),
  ];
  return searches.filter(({ link }) => link.target !== GROUP);
}

/** The ids of the rows that the write changes, and their locks. A component locks its entry. */
async function changedRows(
  { uid, stored, effect }: Change,
  fields: Field[]
): Promise<{ ids: number[]; rows: RowLock[] }> {
  const found = (await stored?.()) ?? [];
  if (isComponent(uid)) {
    const entries = [...(await withEntries(rowKeys(uid, found as number[]))).values()].map(
      ({ entry }) => entry
    );
    const wanted = idsByModel(entries.filter((entry) => scopedType(entry.uid)));
    const rows = await versionsToLock(wanted.map((some) => ({ ...some, mode: 'change' })));
    return { ids: found as number[], rows: await permittedLocks(rows) };
  }
  // A write from the inverse side changes which entries link to this one, so no other write may add
  // such a link meanwhile. Only the mode `replace` prevents that.
  const isInverse = fields.some(
    ({ link, value }) => link.inverse && (mayDrop({ link, value }) || itemsIn(value).length > 0)
  );
  const mode: LockMode = effect === 'replaces' || isInverse ? 'replace' : 'change';
  const own = (
    await permittedLocks((found as Version[]).map((row) => ({ uid, mode, ...row })))
  ).filter((row) => row.mode === mode || effect === 'copies');
  return { ids: own.map(({ id }) => id), rows: scopedType(uid) || isInverse ? own : [] };
}

/** The rows that will move to another owning group, and the rows that they take it from. */
function movesOf(
  { uid, effect }: Change,
  changed: RowLock[],
  named: Found[]
): { moving: RowLock[]; to: Owner[] } {
  const parents = named.filter(
    ({ link }) => link && link.uid === uid && link.attribute === scopedType(uid)?.attribute
  );
  // A row that `permittedLocks` has lowered to `use` is not the caller's to move.
  const adopted = named.filter(
    ({ link, mode }) => link && typeOwnedThrough(link) && mode === 'replace'
  );
  const leaving = (rows: RowLock[], [to]: Owner[]): RowLock[] =>
    to && effect !== 'copies' ? rows.filter((row) => !sameOwner(row, to)) : [];
  return {
    moving: [...leaving(changed, parents), ...leaving(adopted, changed)],
    to: [...parents, ...changed],
  };
}

async function locksFor(change: Change, fields: Field[], wanted: Wanted[]): Promise<Locks> {
  const changed = await changedRows(change, fields);
  const named: Found[] = await permittedLocks(await versionsToLock(wanted));

  // If a target can have only one source, linking to it unlinks its current source, so that entry
  // is locked too.
  const currentSources = [...groupBy(named, ({ link }) => link)].flatMap(
    ([link, rows]): StoredLinks[] =>
      link?.exclusive && scopedType(link.uid)
        ? [{ link: reversed(link), ids: rows.map(({ id }) => id), mode: 'change' }]
        : []
  );
  const chosen = [
    ...changed.rows,
    ...named,
    ...(await permittedLocks(await versionsLinkedBy(currentSources))),
  ];
  // Stored links may lead to any organization, as when tenants link to a library entry. Targets
  // outside the caller's organizations get only `use`, the lock that a foreign key would take.
  const access = await currentAccess();
  const linked = (await versionsLinkedBy(await storedLinks(change, changed.ids, fields))).map(
    (row): RowLock =>
      access.everything || row.organization === null || grantOver(access, row)
        ? row
        : { ...row, mode: 'use' }
  );

  const { moving, to } = movesOf(change, changed.rows, named);
  const following: RowLock[][] = [];
  for (const { uid, ids } of idsByModel(moving)) following.push(await dependantsToLock(uid, ids));
  const ends = unique([...moving, ...to].map(({ organization }) => organization));
  const isAcross =
    moving.length > 0 &&
    ends.length > 1 &&
    (access.everything || ends.every((id) => access.grants.has(id ?? 0)));
  return {
    rows: [
      ...chosen,
      ...linked,
      ...moving.map((row): RowLock => ({ ...row, mode: 'replace' })),
      ...following.flat(),
    ],
    organizations: chosen.map(({ organization }) => organization),
    // During a move between organizations, a concurrent write in either one could add a link or a
    // unique value that the move's checks would miss.
    exclusive: isAcross ? ends : [],
  };
}

/**
 * Takes the locks for a change, and returns whether any was new. Writes to groups and organizations
 * are locked by their own feature.
 */
export async function lockForWrite(change: Change): Promise<boolean> {
  const { uid, stored } = change;
  if (!needsLocks() || uid === GROUP || uid === ORGANIZATION) return false;
  const only = scopedType(uid) && onlyOrganization(await currentAccess());
  // Most callers have one organization. Locking it before the first read saves a second read.
  const tookNew = await lockShared([only?.id ?? null]);

  const fields = fieldsIn(change);
  // A new row needs no lock for targets that are locked already, or for a group whose organization
  // was just locked.
  const isNeeded = ({ uid: target, mode, ids = [], documentIds = [] }: Wanted): boolean =>
    !!stored ||
    (target === GROUP
      ? !only
      : documentIds.length > 0 || ids.some((id) => !isRowLocked(tableOf(target), id, mode)));
  const wanted = fields.flatMap(({ link, value }) => namedBy(link, value)).filter(isNeeded);
  if (!stored && wanted.length === 0) return tookNew;
  let locks: Locks | undefined;
  const tookMore = await lockUntilStable(
    async () => (locks = await locksFor(change, fields, wanted))
  );
  noteLockedOwners(locks?.rows ?? []);
  return tookMore || tookNew;
}
