import { toRowId } from '../../common/ids';
import { FILE, FOLDER } from '../../common/uids';
import { runUnscoped } from '../../core/context/bypass';
import { crossLinkRules } from '../../core/ownership/cross-links';
import { versionsAround } from '../../core/ownership/versions';
import { watchedModels } from '../../core/plan/models';
import { ownedType } from '../../core/plan/registry';
import { readSteps } from '../../core/read/steps';
import { accessibleIds } from '../../core/read/visible';
import { rebuilds } from '../../core/start-up/stored-owners';
import { holdAlone } from '../../core/write/locks';
import { writeSteps } from '../../core/write/steps';
import { lockApp } from '../../strapi/database/locks/turns';
import { atomically } from '../../strapi/database/transactions';
import { hookPublicFlag } from '../../strapi/hooks/public-flag';
import { beforeRowsAreWritten } from '../../strapi/hooks/row-steps';
import { hookStorage, hookStorageFolders } from '../../strapi/hooks/storage';
import { type FolderMove, hookUpload } from '../../strapi/hooks/upload';
import { assertNoLoans, loansAmong } from '../sharing/in-use';
import { otherLoans } from '../sharing/loans';
import { filesIn, handToFolder } from './ownership/folders';
import { installPrivateFiles } from './private/install';
import { mediaReadSteps } from './read-steps';
import { guardSharedSecrets } from './shared-secrets';
import { recordAllTexts, recordedTexts } from './texts/text-rebuild';
import { revokeTextUses } from './texts/text-records';
import { textUsesOf } from './texts/text-uses';
import { holdsTexts } from './texts/texts';
import { vetFileData } from './uploads/file-rows';
import { duringUpload } from './uploads/leftovers';
import { aroundReplacement, aroundUpload, beforeStoring } from './uploads/storing';
import { apiUploadFolder, assertMayAddTo, beforeUpload, requireWritable } from './uploads/uploads';
import { crossUsesAt, mediaWriteSteps } from './write-steps';

/** Strapi skips the ids that it does not find, and so skips foreign ones. */
async function requireFoundWritable(uid: string, sent: unknown[]): Promise<number[]> {
  return requireWritable(uid, [
    ...(await accessibleIds(
      uid,
      sent.flatMap((id) => toRowId(id) ?? [])
    )),
  ]);
}

/** Strapi deletes the bytes first, so a refusal at the row would come too late. */
async function beforeDeletion(fileIds: unknown[], folderIds: unknown[]): Promise<void> {
  const files = await requireFoundWritable(FILE, fileIds);
  const folders = await requireFoundWritable(FOLDER, folderIds);
  await assertNoLoans(await loansAmong(FILE, async () => [...files, ...(await filesIn(folders))]));
}

function aroundMove(
  { fileIds, folderIds, destination }: FolderMove,
  proceed: () => Promise<unknown>
): Promise<unknown> {
  if (!ownedType(FOLDER)) return proceed();
  return atomically(async () => {
    // Moving a folder rewrites the paths of all that is in it, or is being put there.
    const named = folderIds.flatMap((id) => toRowId(id) ?? []);
    if (destination !== undefined) await holdAlone(FOLDER, await versionsAround(FOLDER, named));
    const files = await requireWritable(FILE, fileIds, 'change');
    const folders = await requireWritable(FOLDER, folderIds);
    const [target] = await requireWritable(FOLDER, destination ? [destination] : []);
    const result = await proceed();
    if (target !== undefined) await handToFolder(target, files, folders);
    return result;
  });
}

/** Also without `media: true`, since an upload can be attached to an owned entry. */
export function installMedia(): void {
  installPrivateFiles();
  if (ownedType(FILE)) {
    watchedModels.add(holdsTexts);
    readSteps.add(mediaReadSteps);
    writeSteps.add(mediaWriteSteps);
    otherLoans.add({
      find: async (uid, ids) =>
        (uid === FILE ? await textUsesOf(ids) : []).map((use) => ({ ...use, lent: use.file })),
      end: (loans) => revokeTextUses(loans.map(({ entry, lent }) => ({ entry, file: lent }))),
    });
    crossLinkRules.add({ at: crossUsesAt });
    rebuilds.add({ name: 'texts', version: recordedTexts, run: recordAllTexts });
    hookPublicFlag();
    guardSharedSecrets();
    beforeRowsAreWritten(vetFileData);
  }
  writeSteps.add({
    aroundQuery: ({ uid, query }, proceed) =>
      uid === FILE && query?.method === 'create' ? duringUpload(proceed) : proceed(),
  });
  hookStorageFolders();
  hookStorage({
    aroundUpload,
    aroundReplacement,
    beforeStoring,
    aroundStoring: (object, proceed) => duringUpload(proceed, object),
  });
  hookUpload({
    beforeUpload,
    beforeFolderUse: assertMayAddTo,
    apiUploadFolder,
    aroundMove,
    async beforeStoredFileChange(id) {
      await requireWritable(FILE, [id]);
    },
    beforeDeletion,
    aroundFolderCreation: (proceed) =>
      atomically(async () => {
        await lockApp();
        return proceed();
      }),
    // The next pathId is one more than the highest of all tenants' folders.
    async aroundPathAllocation(parent, proceed) {
      await assertMayAddTo(parent);
      return runUnscoped(proceed);
    },
  });
}
