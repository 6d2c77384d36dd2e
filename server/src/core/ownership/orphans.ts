import { batches, unique } from '../../common/collections';
import { GROUP, ORPHAN } from '../../common/uids';
import { newDocumentId } from '../../strapi/app/entries';
import { from, type Query, run, tableOf } from '../../strapi/database/sql';
import type { ScopedType } from '../plan/scoped-types';
import { declaredOwners, inBatches, selectVersions, type Version, versionsOf } from './versions';

// An orphan is an entry that got its owning group through a parent entry, and has lost that parent.
// It stays in the group that it had. Its owner columns say which, and an orphan record repeats it,
// because `strapi export` leaves those columns out.

const recordsOf = (type: ScopedType, documentIds: string[]): Query =>
  from(tableOf(ORPHAN)).where({ type: type.uid }).whereIn('entry', documentIds);

const groupsWhere = <Value extends number | string>(
  column: string,
  values: Value[]
): Promise<Version[]> =>
  inBatches(unique(values), (batch) => selectVersions(GROUP).whereIn(`v.${column}`, batch));

/** The group of each of these rows without a parent, by documentId, if the group still exists. */
export async function groupsOfOrphans(
  type: ScopedType,
  rows: Array<Pick<Version, 'documentId' | 'group'>>
): Promise<Map<string, Version>> {
  const found = new Map<string, Version>();
  if (type.parent === GROUP || rows.length === 0) return found;

  const stored = await groupsWhere(
    'id',
    rows.flatMap(({ group }) => group ?? [])
  );
  const byId = new Map(stored.map((group) => [group.id, group]));
  for (const { documentId, group } of rows) {
    const known = byId.get(group ?? 0);
    if (known && !found.has(documentId)) found.set(documentId, known);
  }

  const records = await inBatches<string, { entry: string; userGroup: string }>(
    unique(rows.map(({ documentId }) => documentId)).filter((documentId) => !found.has(documentId)),
    (batch) => recordsOf(type, batch).select({ entry: 'entry', userGroup: 'user_group' })
  );
  const recorded = await groupsWhere(
    'document_id',
    records.map(({ userGroup }) => userGroup)
  );
  const byDocumentId = new Map(recorded.map((group) => [group.documentId, group]));
  for (const { entry, userGroup } of records) {
    const known = byDocumentId.get(userGroup);
    if (known) found.set(entry, known);
  }
  return found;
}

/** The group of each of these documents that has no parent, by documentId. */
export async function orphansAmong(
  type: ScopedType,
  documentIds: readonly string[]
): Promise<Map<string, Version>> {
  if (type.parent === GROUP) return new Map();
  const declared = await declaredOwners(type, documentIds);
  const parentless = documentIds.filter((documentId) => !declared.has(documentId));
  return groupsOfOrphans(type, await versionsOf(type.uid, parentless));
}

export async function forgetOrphans(
  type: ScopedType,
  documentIds: readonly string[]
): Promise<void> {
  if (type.parent === GROUP) return;
  for (const batch of batches(documentIds)) {
    // Delete by id, because MySQL would lock the index gaps in which it finds nothing to delete.
    const ids = await run<number[]>(recordsOf(type, batch).pluck('id'));
    if (ids.length > 0) await run(from(tableOf(ORPHAN)).whereIn('id', ids).delete());
  }
}

/** Writes the orphan records of these documents. Call it once they have lost their parent. */
export async function recordOrphans(
  type: ScopedType,
  documentIds: readonly string[]
): Promise<void> {
  const orphans = await orphansAmong(type, documentIds);
  await forgetOrphans(type, [...orphans.keys()]);
  const records = [...orphans].map(([entry, group]) => ({
    document_id: newDocumentId(ORPHAN),
    type: type.uid,
    entry,
    user_group: group.documentId,
  }));
  for (const batch of batches(records, 200)) await run(from(tableOf(ORPHAN)).insert(batch));
}
