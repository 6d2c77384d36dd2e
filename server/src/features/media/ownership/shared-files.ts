import { batches, unique } from '../../../common/collections';
import { keyOf, rowKeys } from '../../../common/rows';
import { FILE } from '../../../common/uids';
import { ownersOf } from '../../../core/ownership/entry-owners';
import { ownerSql } from '../../../core/ownership/versions';
import { tenantTypes } from '../../../core/plan/tenant-links';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { usesBy, usesOf } from './file-uses';

const rowIdsOf = (uid: string, organization: number): Promise<number[]> =>
  run(
    from(`${tableOf(uid)} as v`)
      .whereRaw(`${ownerSql(uid, 'v').organization} = ?`, [organization])
      .pluck('v.id')
  );

/**
 * The files that an organization uses and that no organization owns, by id, each with a group
 * whose entry uses it. Without the option `media`, that is every file that it uses.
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

/** Those of an organization's files that something outside it uses, such as a shared entry. */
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
