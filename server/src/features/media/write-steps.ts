import { keyOf, rowKeys } from '../../common/rows';
import { FILE } from '../../common/uids';
import type { CrossLink } from '../../core/ownership/cross-links';
import { areApart, ownersOf } from '../../core/ownership/entry-owners';
import { scopedType } from '../../core/plan/registry';
import type { WriteSteps } from '../../core/write/steps';
import { libraryIds } from '../sharing/libraries';
import { isLibraryEntry } from '../sharing/rules';
import { assertAddsNoForeignFile } from './access/file-links';
import { noteFilesShownBy, noteTexts, watchTexts } from './access/text-writes';
import { usesOf } from './ownership/file-uses';
import { followNewFolder, surroundingGroup } from './ownership/folders';
import { reconsiderTexts } from './texts/text-records';
import { type FileUse, textUsesBy } from './texts/text-uses';
import { validateNewFile } from './uploads/file-rows';
import { isForOwnAccount } from './uploads/own-pictures';
import { assertMovedFilesFit, watchSizes } from './uploads/storage-limit';

async function amongUses(uses: FileUse[]): Promise<CrossLink[]> {
  const files = await ownersOf(uses.map(({ file }) => ({ uid: FILE, id: file })));
  const libraries = uses.length > 0 ? await libraryIds() : [];
  return uses.flatMap(({ file: id, entry, attribute }) => {
    const file = files.get(keyOf({ uid: FILE, id }));
    if (!file || !areApart(entry, file) || isLibraryEntry(scopedType(FILE), file, libraries))
      return [];
    const { uid: contentType, documentId } = entry;
    return {
      contentType,
      documentId,
      attribute,
      target: FILE,
      targetDocumentId: file.documentId,
    };
  });
}

/** Finds the file uses that cross organizations and start or end at these rows. */
export const crossUsesAt = async (uid: string, ids: number[]): Promise<CrossLink[]> =>
  amongUses([...(await textUsesBy(rowKeys(uid, ids))), ...(uid === FILE ? await usesOf(ids) : [])]);

export const mediaWriteSteps: WriteSteps = {
  document: (_, { params }) => noteFilesShownBy(params.data).then(() => undefined),
  query: watchTexts,
  statement: watchSizes,
  addedLinks: assertAddsNoForeignFile,

  async relations(relations, _, write) {
    const [{ uid, id, creating, data }, { type }] = [relations, write];
    return async () => {
      if (type && !creating) await followNewFolder(type, id, data);
      if (type && creating && uid === FILE) await validateNewFile(type, id);
      await noteTexts(relations, write);
    };
  },

  async moved(moves) {
    await assertMovedFilesFit(moves);
    await reconsiderTexts(moves.map(({ type, id }) => ({ uid: type.uid, id })));
  },

  groupOfNewEntry: async (type, data, named) => (named ? undefined : surroundingGroup(type, data)),
  mayBeOwnerless: isForOwnAccount,
};
