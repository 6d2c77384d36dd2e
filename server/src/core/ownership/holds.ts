import { onlyOrganization, type Owner } from '../context/access';
import type { OwnedType } from '../plan/scoped-types';
import { GROUP } from '../../common/uids';
import { needsLocks } from '../../strapi/database/locks/held';
import { enterAlone, enterOrganizations } from '../../strapi/database/locks/presence';
import { type Hold, lockRows, selectHeld } from '../../strapi/database/locks/rows';
import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { dialect, tableOf } from '../../strapi/database/sql';
import { currentReach } from '../context/reach';
import { isSystem } from '../context/scope';
import { ownedType } from '../plan/registry';
import {
  inBatches,
  ownerColumns,
  ownerLink,
  ownerLinks,
  selectVersions,
  type Version,
  versionsOf,
} from './versions';

// Writes run side by side, so what one has checked must stay so until it commits. It holds the
// document that it writes, and uses its parent. Parents are held first, and so from the top down.

type Row = Pick<Owner, 'organization'> & { id: number };

/** Naming another organization's entry must neither hold it up, nor show that it is busy. */
async function withinReach<R extends Pick<Owner, 'organization'>>(
  uid: string,
  rows: R[]
): Promise<R[]> {
  const type = ownedType(uid);
  if (!type || isSystem()) return rows;
  const { everything, grants } = await currentReach();
  return rows.filter(({ organization }) => everything || grants.has(organization ?? 0));
}

/** What the caller can link to without being in its organization, and so may use and no more. */
async function besideReach(uid: string, rows: Row[]): Promise<Row[]> {
  if (rows.length === 0) return rows;
  const { libraries = [], named } = await currentReach();
  const { library, public: open } = ownedType(uid) ?? {};
  return rows.filter(
    ({ organization: id }) => (library && libraries.includes(id ?? 0)) || (open && id === named?.id)
  );
}

const organizationsOf = (rows: Array<Pick<Owner, 'organization'>>): Array<number | null> =>
  rows.map(({ organization }) => organization);

/** Tells whether it took a new lock. A group is never replaced, and its deletion enters alone. */
export async function holdRows(uid: string, rows: Row[], hold: Hold): Promise<boolean> {
  if (!needsLocks()) return false;
  const own = await withinReach(uid, rows);
  const visited = await besideReach(
    uid,
    rows.filter((row) => !own.includes(row))
  );
  const entered = await enterOrganizations(organizationsOf([...own, ...visited]));
  const lock = (some: Row[], how: Hold): Promise<boolean> =>
    lockRows(tableOf(uid), uid === GROUP && how === 'use' ? [] : some.map(({ id }) => id), how);
  const taken = [await lock(own, hold), visited.length > 0 && (await lock(visited, 'use'))];
  return taken.includes(true) || entered;
}

/** Reads rows of a type and holds them, so that they stay as read. */
export async function readHeld<R extends Row>(
  uid: string,
  hold: Hold,
  read: () => Promise<R[]>
): Promise<R[]> {
  for (;;) {
    const rows = await read();
    if (!(await holdRows(uid, rows, hold))) return rows;
  }
}

/** Every version of these documents, held. */
export async function holdDocuments(
  type: OwnedType,
  documentIds: readonly string[],
  hold: Hold
): Promise<Version[]> {
  const { uid } = type;
  const certain = onlyOrganization(await currentReach());
  // The common case in one statement, where MySQL might pass other rows and wait for them.
  if (certain && documentIds.length === 1 && dialect() === 'postgres') {
    await enterOrganizations([certain.id]);
    const own = { 'v.document_id': documentIds[0], [`v.${ORGANIZATION_COLUMN}`]: certain.id };
    const held = await selectHeld<Version>(tableOf(uid), selectVersions(uid).where(own), hold);
    // Any one version keeps other writers out, but a link may go to a version that was missed.
    if (held.length > 0 && hold === 'change') return held;
  }
  return readHeld(uid, hold, () => versionsOf(uid, documentIds));
}

/** For a change that no write in these rows' organizations may run beside. */
export async function holdAlone(uid: string, rows: Row[]): Promise<void> {
  await enterAlone(organizationsOf(await withinReach(uid, rows)));
}

/** A one-to-one parent has room for one document, so those who want it take turns. */
export const parentHold = (type: OwnedType): Hold => (ownerLink(type).exclusive ? 'change' : 'use');

/** Keeps the parents of these documents from being moved, republished or deleted. */
export async function holdParents(type: OwnedType, documentIds: readonly string[]): Promise<void> {
  if (!needsLocks() || type.parent === GROUP) return;
  await readHeld<Row>(type.parent, 'use', () =>
    inBatches(documentIds, (batch) =>
      ownerLinks(type)
        .select({ id: 'p.id', ...ownerColumns(type.parent, 'p') })
        .whereIn('v.document_id', batch)
    )
  );
}

/** For a write that changes the links between these documents and their parents. */
export async function holdWithParents(
  type: OwnedType,
  documentIds: readonly string[],
  hold: Hold
): Promise<Version[]> {
  await holdParents(type, documentIds);
  const versions = await holdDocuments(type, documentIds, hold);
  // Another write may have given them other parents while this one waited.
  await holdParents(type, documentIds);
  return versions;
}
