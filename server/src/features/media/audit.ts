import { keyOf, rowKeys } from '../../common/rows';
import { FILE, ORGANIZATION } from '../../common/uids';
import { finding } from '../../core/api/finding';
import { ownersOf } from '../../core/ownership/entry-owners';
import { scopedType } from '../../core/plan/registry';
import { pagesOf } from '../../strapi/database/pages';
import { from, tableOf } from '../../strapi/database/sql';
import type { Finding } from '../../types/operations';
import { usesOf } from './ownership/file-uses';

/** The files that entries show to people outside the files' own groups. */
export async function fileNotices(): Promise<Finding[]> {
  if (!scopedType(FILE)) return [];
  const shown = new Map<string, Set<string>>();
  for await (const page of pagesOf(from(`${tableOf(FILE)} as v`))) {
    const ids = page.map(({ id }) => id);
    const files = await ownersOf(rowKeys(FILE, ids));
    for (const { file: id, entry } of await usesOf(ids)) {
      const file = files.get(keyOf({ uid: FILE, id }));
      const isAtHome = file?.group !== null && file?.group === entry.group;
      if (!file || isAtHome || entry.uid === ORGANIZATION) continue;
      shown.set(entry.uid, (shown.get(entry.uid) ?? new Set<string>()).add(file.documentId));
    }
  }
  return [...shown].flatMap(([uid, files]) =>
    finding(
      'FILE_SEEN_THROUGH_ENTRY',
      uid,
      files,
      `Entries of ${uid} use files that are not of their own group. Whoever may read such an entry may read its files.`,
      'Take any file that must stay within its group off those entries.'
    )
  );
}
