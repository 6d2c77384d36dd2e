import { setting } from '../../../config';
import { toRowId } from '../../../common/ids';
import { isStorageFolder, storageFolderIn, storageFolderOf } from '../../../common/storage-folders';
import { FILE } from '../../../common/uids';
import { createSlot } from '../../../strapi/host/context';
import type { StoredObject } from '../../../strapi/app/stored-files';
import { from, run, tableOf } from '../../../strapi/database/sql';
import type { Upload } from '../../../strapi/hooks/upload';
import { organizationById } from '../../organizations/groups';
import { withoutLeftovers } from './leftovers';
import { vetReplacement } from './replacements';
import { assertMayFit } from './storage-limit';
import { vetUpload } from './uploads';
import { uploadsAsVisitor, visitorsDocumentId } from './visitors';

/** What the call of the upload service that is under way does before it stores a file. */
const preparation = createSlot<(file: StoredObject) => Promise<void>>();

export async function beforeStoring(file: StoredObject): Promise<void> {
  const prepare = preparation.get();
  if (!prepare) return;
  // `path` comes from the request, and must not choose an organization's folder.
  if (setting('storagePrefix') || isStorageFolder(file.path)) delete file.path;
  await prepare(file);
}

async function prepareNew(file: StoredObject): Promise<void> {
  if (!setting('media')) return;
  const [ref] = (file.related ?? []) as Array<Upload['ref']>;
  const organization = (await vetUpload(file.folder, ref))?.versions[0].organization;
  if (!organization) return;
  if (await uploadsAsVisitor()) file.documentId = visitorsDocumentId(file.hash);
  await assertMayFit(organization, file);
  if (setting('storagePrefix'))
    file.path = storageFolderOf((await organizationById(organization)).documentId);
}

export const aroundUpload = (upload: Upload, proceed: () => Promise<unknown>): Promise<unknown> =>
  preparation.run(prepareNew, () => withoutLeftovers(upload, proceed));

export async function aroundReplacement(
  sent: unknown,
  proceed: () => Promise<unknown>
): Promise<unknown> {
  const id = toRowId(sent);
  if (!id) return proceed();
  let finish: ((failed: boolean) => Promise<void>) | undefined;
  const prepare = async (file: StoredObject): Promise<void> => {
    // The new contents keep the address, whoever owns the file by now.
    const [url] = await run<string[]>(from(tableOf(FILE)).where({ id }).pluck('url'));
    const folder = storageFolderIn(url);
    if (folder) file.path = folder;
    if (setting('media')) finish = await vetReplacement(id, file);
  };
  let failed = true;
  try {
    const result = await preparation.run(prepare, proceed);
    failed = false;
    return result;
  } finally {
    await finish?.(failed);
  }
}
