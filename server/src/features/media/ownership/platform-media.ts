import { groupBy, unique } from '../../../common/collections';
import { FILE, FOLDER } from '../../../common/uids';
import { versionsOf } from '../../../core/ownership/versions';
import { isTenantType } from '../../../core/plan/tenant-links';
import { type FileUse, usesOf } from './file-uses';
import { filesIn } from './folder-tree';

// Ownerless files and folders that need no owner. The audit does not list them, and `adopt` leaves them.

/** Takes the uses of one ownerless file, which has at least one. */
export type PlatformTest = (uses: FileUse[]) => boolean;

const isNoTenants = ({ entry }: FileUse): boolean => !isTenantType(entry.uid);

const spansOrganizations: PlatformTest = (uses) =>
  unique(uses.flatMap(({ entry }) => entry.organization ?? [])).length > 1;

/** Its owner could delete it for all others. */
const isUsedByOthers: PlatformTest = (uses) => uses.some(isNoTenants) || spansOrganizations(uses);

/** For a site's first customer, who keeps every file that their own entries use. */
export const isUsedOnlyByOthers: PlatformTest = (uses) =>
  uses.every(isNoTenants) || spansOrganizations(uses);

async function platformFiles(ids: number[], test: PlatformTest): Promise<Set<number>> {
  const uses = groupBy(await usesOf(ids), ({ file }) => file);
  return new Set([...uses].filter(([, ofFile]) => test(ofFile)).map(([file]) => file));
}

/** Those of these ownerless documents that are the platform's files, or folders of only such files. */
export async function platformMedia(
  uid: string,
  documentIds: string[],
  test: PlatformTest = isUsedByOthers
): Promise<Set<string>> {
  if (![FILE, FOLDER].includes(uid) || documentIds.length === 0) return new Set();
  const contents = new Map<string, number[]>();
  for (const { id, documentId } of await versionsOf(uid, documentIds))
    contents.set(documentId, uid === FILE ? [id] : await filesIn([id]));
  const files = await platformFiles([...contents.values()].flat(), test);
  return new Set(
    [...contents]
      .filter(([, ids]) => ids.length > 0 && ids.every((id) => files.has(id)))
      .map(([documentId]) => documentId)
  );
}
