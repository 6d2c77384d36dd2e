// No link leads from an entry whose parent was deleted to its group, so its rows name the group.

import { storeOwners } from '../../core/ownership/derive';
import { orphansAmong, recordOrphans } from '../../core/ownership/orphans';
import { ownedType } from '../../core/plan/registry';
import type { ArchivedRow } from './archive/format';
import { positionOf } from './archive/positions';
import { unique } from '../../common/collections';

/** Adds `$group`, the group's position in the archive, to the rows of orphans. */
export async function withOrphansGroups(
  uid: string,
  rows: ArchivedRow[],
  groups: number[] | undefined
): Promise<ArchivedRow[]> {
  const type = ownedType(uid);
  if (!type) return rows;
  const orphans = await orphansAmong(
    type,
    unique(rows.flatMap(({ documentId }) => documentId ?? []))
  );
  return rows.map((row) => {
    const group = orphans.get(row.documentId ?? '');
    return group ? { ...row, $group: positionOf(groups, group.id) } : row;
  });
}

/** Stores the group of the orphans among these new rows. Its organization follows with all owners. */
export async function restoreOrphans(
  uid: string,
  ids: number[],
  rows: ArchivedRow[],
  groupAt: (position: number) => number
): Promise<void> {
  const type = ownedType(uid);
  if (!type) return;
  const orphans = rows.flatMap(({ $group, documentId }, at) =>
    $group === undefined
      ? []
      : {
          id: ids[at],
          documentId: String(documentId),
          to: { group: groupAt($group), organization: null },
        }
  );
  await storeOwners(type, orphans);
  await recordOrphans(type, unique(orphans.map(({ documentId }) => documentId)));
}
