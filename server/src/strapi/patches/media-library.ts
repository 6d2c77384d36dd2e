import { bodyOf, currentRequest } from '../app/request';
import { asStrapisWrite } from '../host/own-write';
import { patch } from './patch';
import { controller, uploadService } from './places';
import { subscribePublicFlag } from './public-flag';
import { addAdminMiddleware } from './served-routes';
import { type UploadRef, uploadRefIn } from './upload';

type Proceed = () => Promise<unknown>;

export interface MediaMove {
  fileIds: unknown[];
  folderIds: unknown[];
  /** Null for the top level. */
  destination: unknown;
}

interface LibraryHandlers {
  /** Runs before a file is put into a folder. `id` is empty if no folder was given. */
  beforeFolderUse(id: unknown): Promise<void>;
  beforeFolderRename(id: unknown): Promise<unknown>;
  /** Before the provider deletes the bytes of one file. */
  beforeRemoval(id: unknown): Promise<void>;
  /** Before the first of several files and folders is deleted. */
  beforeDeletion(fileIds: unknown[], folderIds: unknown[]): Promise<void>;
  aroundMove(move: MediaMove, proceed: Proceed): Promise<unknown>;
  /** `shared` returns the one folder that Strapi uses for all uploads through the content API. */
  apiUploadFolder(ref: UploadRef | undefined, shared: Proceed): Promise<unknown>;
  /** Returns the response for a file that was written. */
  present(file: unknown): Promise<unknown>;
}

const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/**
 * Checks deletions in advance. Strapi deletes a file's contents before its row, and several files
 * concurrently, so refusing to delete the row would come too late.
 */
function patchDeletions({ beforeRemoval, beforeDeletion }: LibraryHandlers): void {
  const before = (service: string, method: string, check: (arg: any) => Promise<void>): void =>
    patch(uploadService(service), method, async (original, ...args) => {
      await check(args[0]);
      return original(...args);
    });
  before('upload', 'remove', (file) => beforeRemoval(file?.id));
  before('file', 'deleteByIds', (ids) => beforeDeletion(list(ids), []));
  before('folder', 'deleteByIds', (ids) => beforeDeletion([], list(ids)));
  addAdminMiddleware('upload', /^admin-folder-file\.deleteMany$/, async (ctx, next) => {
    await beforeDeletion(list(bodyOf(ctx).fileIds), list(bodyOf(ctx).folderIds));
    return next();
  });
}

/**
 * Strapi moves files and folders with plain knex, which bypasses the query builder's conditions.
 */
function patchMoves({ beforeFolderRename, aroundMove }: LibraryHandlers): void {
  patch(uploadService('folder'), 'update', async (original, id, data, ...args) => {
    const proceed: Proceed = () => asStrapisWrite(() => original(id, data, ...args));
    if (data?.parent !== undefined)
      return aroundMove({ fileIds: [], folderIds: [id], destination: data.parent }, proceed);
    await beforeFolderRename(id);
    return proceed();
  });
  // The controller runs the SQL itself. It is patched because an app's own route may call it too.
  patch(controller('plugin::upload.admin-folder-file'), 'moveMany', (original, ctx) => {
    const { fileIds, folderIds, destinationFolderId: destination } = bodyOf(ctx);
    const move = { fileIds: list(fileIds), folderIds: list(folderIds), destination };
    return aroundMove(move, () => asStrapisWrite(() => original(ctx)));
  });
}

/** Call it only if the app's files and folders are scoped. */
export function patchMediaLibrary(handlers: LibraryHandlers): void {
  patchDeletions(handlers);
  patchMoves(handlers);
  const withPublicFlag = subscribePublicFlag();
  patch(uploadService('upload'), 'updateFileInfo', async (original, id, info, ...args) => {
    await handlers.beforeFolderUse(info?.folder);
    return handlers.present(await withPublicFlag(id, info, () => original(id, info, ...args)));
  });
  patch(uploadService('api-upload-folder'), 'getAPIUploadFolder', (original) => {
    const request = currentRequest();
    return handlers.apiUploadFolder(request && uploadRefIn(bodyOf(request)), original);
  });
}
