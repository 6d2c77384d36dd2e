import { batches, unique } from '../../../common/collections';
import { keyOf, rowKeys } from '../../../common/rows';
import { FILE } from '../../../common/uids';
import { ownersOf } from '../../../core/ownership/entry-owners';
import { ownerSql } from '../../../core/ownership/versions';
import { scopedType } from '../../../core/plan/registry';
import { tenantTypes } from '../../../core/plan/tenant-links';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { textFiles } from '../../../strapi/database/text-files';
import { withComponents } from '../../../strapi/host/components';
import { fileLinksOf } from '../urls/file-fields';
import { usesBy, usesOf } from './file-uses';

/** The organization's rows that may use a file. */
function rowIdsOf(uid: string, organization: number): Promise<number[]> {
  const rows = from(`${tableOf(uid)} as v`).whereRaw(`${ownerSql(uid, 'v').organization} = ?`, [
    organization,
  ]);
  // With the option `media`, a URL in a text is a use only if it is recorded.
  if (scopedType(FILE) && withComponents(uid).every((one) => fileLinksOf(one).length === 0))
    rows.whereIn('v.id', textFiles().select('entry_id').where({ content_type: uid, granted: 1 }));
  return run(rows.pluck('v.id'));
}

/**
 * Maps the id of each ownerless file that an organization uses to a group whose entry uses it.
 * Without the option `media`, every file is ownerless.
 */
export async function sharedFilesOf(organization: number): Promise<Map<number, number | null>> {
  const found = new Map<number, number | null>();
  for (const uid of tenantTypes()) {
    for (const batch of batches(await rowIdsOf(uid, organization))) {
      const uses = await usesBy(rowKeys(uid, batch));
      const files = await ownersOf(uses.map(({ file }) => ({ uid: FILE, id: file })));
      for (const { file, entry } of uses) {
        if (files.get(keyOf({ uid: FILE, id: file }))?.organization === null)
          found.set(file, found.get(file) ?? entry.group);
      }
    }
  }
  return found;
}

/** Returns the files that something outside the organization uses, such as a shared entry. */
export async function usedOutside(organization: number, files: number[]): Promise<number[]> {
  const found: number[][] = [];
  for (const batch of batches(files)) {
    const outside = (await usesOf(batch)).filter(
      ({ entry }) => entry.organization !== organization
    );
    found.push(unique(outside.map(({ file }) => file)));
  }
  return found.flat();
}
