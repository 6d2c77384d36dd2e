import { keyOf, rowKeys } from '../../rules/rows';
import { FILE, ORGANIZATION } from '../../rules/uids';
import { from, tableOf } from '../../strapi/database/sql';
import type { Finding } from '../../types/operations';
import { usesOf } from '../media/file-uses';
import { ownersOf } from '../ownership/entry-owners';
import { pagesOf } from '../ownership/organization-rows';
import { versionsOf } from '../ownership/versions';
import { ownedType } from '../schema/registry';
import { tenantTypes } from '../schema/tenant-links';
import { finding } from './finding';

/** The documentIds of those among these files that need no owner: the platform's, and avatars. */
export async function filesOfNoTenant(documentIds: string[]): Promise<string[]> {
  const files = await versionsOf(FILE, documentIds);
  const uses = await usesOf(files.map(({ id }) => id));
  const used = new Set(
    uses.filter(({ entry }) => !tenantTypes().includes(entry.uid)).map(({ file }) => file)
  );
  return files.filter(({ id }) => used.has(id)).map(({ documentId }) => documentId);
}

/** The files that entries show to people outside the files' own groups. */
export async function fileNotices(): Promise<Finding[]> {
  if (!ownedType(FILE)) return [];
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
