import { batches, unique } from '../../../common/collections';
import { MAX_GROUPS } from '../../../common/limits';
import { rowKeys } from '../../../common/rows';
import { FILE, GROUP, isMedia } from '../../../common/uids';
import { staleOwners, storeOwners } from '../../../core/ownership/derive';
import { ownersOf } from '../../../core/ownership/entry-owners';
import { rootGroupIds } from '../../../core/ownership/group-tree';
import { ownerLink } from '../../../core/ownership/versions';
import { scopedTypes } from '../../../core/plan/registry';
import type { ScopedType } from '../../../core/plan/scoped-types';
import { tenantTypes } from '../../../core/plan/tenant-links';
import { ORGANIZATION_COLUMN } from '../../../strapi/database/owner-columns';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { TEXT_FILES } from '../../../strapi/database/text-files';
import { sharedFilesOf } from '../../media/ownership/shared-files';
import { recordTexts } from '../../media/texts/text-records';
import { countGroups } from '../../organizations/quotas';
import { libraryIds } from '../../sharing/libraries';
import { damaged } from '../archive/file';
import { createdIds, type Load, writtenIds } from './load';

/** Derives and stores the owning group of these rows. Returns the ids that are still ownerless. */
async function deriveOwners(type: ScopedType, ids: number[]): Promise<number[]> {
  const ownerless: number[] = [];
  for (const batch of batches(ids)) {
    const rows = (): ReturnType<typeof from> => from(tableOf(type.uid)).whereIn('id', batch);
    const documentIds = unique(await run<string[]>(rows().pluck('document_id')));
    await storeOwners(type, await staleOwners(type, documentIds));
    const stored = await run<Array<{ id: number; organization: number | null }>>(
      rows().select({ id: 'id', organization: ORGANIZATION_COLUMN })
    );
    for (const { id, organization } of stored) if (organization === null) ownerless.push(id);
  }
  return ownerless;
}

/**
 * If media are scoped, an ownerless file goes to a group whose entry uses it, or else to the first
 * root group.
 */
async function adoptFiles(type: ScopedType, ids: number[], organization: number): Promise<void> {
  const users = await sharedFilesOf(organization);
  const [root] = await rootGroupIds(organization);
  const { table, sourceColumn, targetColumn } = ownerLink(type);
  const links = ids
    .map((id) => ({ [sourceColumn]: id, [targetColumn]: users.get(id) ?? root }))
    .filter((link) => link[targetColumn] !== undefined);
  for (const batch of batches(links)) await run(from(table).insert(batch));
  await deriveOwners(type, ids);
}

/**
 * What is kept about a larger batch outlives V8's young generation while its texts are searched,
 * and so piles up in memory as garbage.
 */
const TEXTS_AT_ONCE = 100;

/**
 * Records which files the imported text fields use. They may use the archive's files and a
 * library's. Any other file URL counts as pasted without permission.
 */
async function recordImportedTexts(load: Load): Promise<void> {
  const archived = new Set(load.ids.get(FILE));
  const libraries = await libraryIds();
  const usable = async (files: number[]): Promise<Set<number>> => {
    const rows = [...(await ownersOf(rowKeys(FILE, files))).values()];
    const own = rows.filter(
      ({ id, organization }) => archived.has(id) || libraries.includes(organization ?? 0)
    );
    return new Set(own.map(({ id }) => id));
  };
  for (const uid of tenantTypes())
    for (const ids of batches(writtenIds(load, uid), TEXTS_AT_ONCE)) {
      await recordTexts(rowKeys(uid, ids), usable);
      await load.noteGrowth(TEXT_FILES, ids.length);
    }
}

/** Derives the owner columns, and so checks that every imported row is in this one organization. */
export async function importOwners(load: Load, organization: number): Promise<void> {
  const groups = createdIds(load, GROUP).length + (load.replacing?.groups ?? 0);
  if (groups > MAX_GROUPS) throw damaged(`it has more than ${MAX_GROUPS} groups`);
  if ((await countGroups(organization)) !== groups)
    throw damaged('it has a group outside its organization');

  // Media last, since the entries that use a file decide its group.
  const types = scopedTypes().sort((a, b) => Number(isMedia(a.uid)) - Number(isMedia(b.uid)));
  for (const [index, type] of types.entries()) {
    const takenBack = type.uid === FILE ? load.takenBack : [];
    const ownerless = await deriveOwners(type, [...writtenIds(load, type.uid), ...takenBack]);
    if (type.uid === FILE) await recordImportedTexts(load);
    if (ownerless.length > 0 && type.uid !== FILE)
      throw damaged(`it has entries of ${type.uid} that none of its groups owns`);
    if (ownerless.length > 0) await adoptFiles(type, ownerless, organization);
    load.onProgress({ task: 'owners', done: index + 1, total: types.length });
  }
}
