import { toRowId } from '../../../common/ids';
import { FILE, FOLDER } from '../../../common/uids';
import { versionsAround } from '../../../core/ownership/versions';
import { accessibleIds } from '../../../core/read/visible';
import { lockOrganizationsOfRows } from '../../../core/write/locks';
import { atomically } from '../../../strapi/database/transactions';
import type { MediaMove } from '../../../strapi/patches/media-library';
import { assertNoLibraryLinks, libraryLinksTo } from '../../sharing/in-use';
import { filesIn, inFolder, repairPaths } from '../ownership/folder-tree';
import { handToFolder } from '../ownership/folders';
import { assertCanHandToFolder, liftOutOfForeignFolders } from '../ownership/relocation';
import { requireWritable } from './uploads';

// Checks for deleting and moving in the media library, where Strapi bypasses the write pipeline.

/** Strapi skips the ids that it does not find, so other tenants' ids are skipped here too. */
async function requireFoundWritable(uid: string, sent: unknown[]): Promise<number[]> {
  const ids = sent.flatMap((id) => toRowId(id) ?? []);
  return requireWritable(uid, [...(await accessibleIds(uid, ids))]);
}

export async function beforeDeletion(fileIds: unknown[], folderIds: unknown[]): Promise<void> {
  const files = await requireFoundWritable(FILE, fileIds);
  const folders = await requireFoundWritable(FOLDER, folderIds);
  await assertNoLibraryLinks(
    await libraryLinksTo(FILE, async () => [...files, ...(await filesIn(folders))])
  );
}

export async function beforeRemoval(id: unknown): Promise<void> {
  await beforeDeletion(await requireWritable(FILE, [id]), []);
}

/**
 * Gives the files and folders that Strapi has moved to the group of their new folder. If that
 * fails, they are moved to the top level.
 */
async function finishMove(
  target: number | undefined,
  files: number[],
  folders: number[]
): Promise<void> {
  try {
    await atomically(async () => {
      // A folder that was created meanwhile below a moved one can still have the old path.
      await lockOrganizationsOfRows(FOLDER, await versionsAround(FOLDER, folders));
      await repairPaths(folders);
      if (target === undefined) return;
      await handToFolder(
        target,
        await inFolder(target, FILE, files),
        await inFolder(target, FOLDER, folders)
      );
    });
  } catch (error) {
    for (const { group } of await versionsAround(FOLDER, target ? [target] : []))
      if (group) await atomically(() => liftOutOfForeignFolders(group));
    throw error;
  }
}

/**
 * Strapi moves files in its own transaction, and runs the app's hooks after it. So the change of
 * owning group gets a dry run before the move, and is made after it, even if a hook has thrown.
 */
export async function aroundMove(
  { fileIds, folderIds, destination }: MediaMove,
  proceed: () => Promise<unknown>
): Promise<unknown> {
  const files = await requireWritable(FILE, fileIds);
  const folders = await requireWritable(FOLDER, folderIds);
  const [target]: Array<number | undefined> = await requireWritable(
    FOLDER,
    destination ? [destination] : []
  );
  if (target !== undefined) await assertCanHandToFolder(target, files, folders);
  try {
    return await proceed();
  } finally {
    await finishMove(target, files, folders);
  }
}
