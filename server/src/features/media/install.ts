import { FILE, FOLDER } from '../../common/uids';
import { ownedType } from '../../core/plan/registry';
import { writeSteps } from '../../core/write/steps';
import { beforeRowsAreWritten } from '../../strapi/hooks/row-steps';
import { otherLoans } from '../sharing/loans';
import { guardSharedSecrets } from './shared-secrets';
import { revokeTextUses } from './texts/text-records';
import { textUsesOf } from './texts/text-uses';
import { vetFileData } from './uploads/file-rows';
import { hookMediaLibrary } from '../../strapi/hooks/media-library';
import { hookStorageFolders } from '../../strapi/hooks/storage';
import { hookStoring } from '../../strapi/hooks/upload';
import { installPrivateFiles, signIfPrivate } from './private/install';
import { aroundMove, beforeDeletion, beforeRemoval } from './uploads/library';
import { apiUploadFolder, newFolderSteps } from './uploads/new-folders';
import { aroundReplacement, aroundUpload } from './uploads/storing';
import { assertMayAddTo, requireWritable } from './uploads/uploads';

export function installMedia(): void {
  installPrivateFiles();
  // These are needed without the option `media` too, because an upload can be attached to an owned
// entry, and an older file can be stored in an organization's folder.
  hookStoring({ aroundUpload, aroundReplacement, present: signIfPrivate });
  hookStorageFolders();
  writeSteps.add({
    aroundQuery: ({ uid, query }, proceed) =>
      uid === FILE && query?.method === 'create' ? asUploadStep(proceed) : proceed(),
  });
  if (!ownedType(FILE)) return;
  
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
guardSharedSecrets();
  writeSteps.add(newFolderSteps);
  beforeRowsAreWritten(vetFileData);
  hookMediaLibrary({
    beforeFolderUse: assertMayAddTo,
    beforeFolderRename: (id) => requireWritable(FOLDER, [id]),
    beforeRemoval,
    beforeDeletion,
    aroundMove,
    apiUploadFolder,
    present: signIfPrivate,
  });
}
