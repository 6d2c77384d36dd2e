import { groupBy, unique } from '../../../common/collections';
import { FILE, FOLDER } from '../../../common/uids';
import { versionsOf } from '../../../core/ownership/versions';
import { isTenantType } from '../../../core/plan/tenant-links';
import { type FileUse, usesOf } from './file-uses';
import { filesIn } from './folder-tree';

// The platform's files and folders are ownerless on purpose. The audit and `adopt` skip them.

/**
 * Decides from an ownerless file's uses, of which there is at least one, whether it is the
 * platform's.
 */
export type PlatformTest = (uses: FileUse[]) => boolean;

const isNoTenants = ({ entry }: FileUse): boolean => !isTenantType(entry.uid);

const spansOrganizations: PlatformTest = (uses) =>
  unique(uses.flatMap(({ entry }) => entry.organization ?? [])).length > 1;

/** The default test. If a tenant owned such a file, it could delete it for everyone else. */
const isUsedByOthers: PlatformTest = (uses) => uses.some(isNoTenants) || spansOrganizations(uses);

/**
 * The test for an app's first organization, which gets its entries' files even if shared entries
 * use them too.
 */
export const isUsedOnlyByOthers: PlatformTest = (uses) =>
  uses.every(isNoTenants) || spansOrganizations(uses);

async function platformFiles(ids: number[], test: PlatformTest): Promise<Set<number>> {
  const uses = groupBy(await usesOf(ids), ({ file }) => file);
  return new Set([...uses].filter(([, ofFile]) => test(ofFile)).map(([file]) => file));
}

/** Returns the ownerless documents that are platform files, or folders with only platform files. */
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
