import { currentRequest } from '../app/request';
import { keepingLinks } from '../database/marks';
import { patch } from './patch';
import { controller, type Place, uploadService } from './places';

type Proceed<R = unknown> = () => Promise<R>;

export interface Upload {
  /** The `folder` of each file, as sent. */
  folders: unknown[];
  /** The entry to attach the files to. */
  ref?: { __type: unknown; id: unknown; __pivot: { field: unknown } };
}

export interface FolderMove {
  fileIds: unknown[];
  folderIds: unknown[];
  /** Null for the top level, and undefined where nothing moves. */
  destination: unknown;
}

interface UploadHooks {
  /** Before any file is handed to the storage provider. */
  beforeUpload(upload: Upload): Promise<void>;
  /** Before the provider replaces or deletes a stored file. */
  beforeStoredFileChange(id: unknown): Promise<void>;
  beforeFolderUse(id: unknown): Promise<void>;
  beforeDeletion(fileIds: unknown[], folderIds: unknown[]): Promise<void>;
  aroundMove(move: FolderMove, proceed: Proceed): Promise<unknown>;
  aroundFolderCreation(proceed: Proceed): Promise<unknown>;
  aroundPathAllocation(parent: unknown, proceed: Proceed): Promise<unknown>;
  apiUploadFolder(upload: Upload | undefined, proceed: Proceed): Promise<unknown>;
}

const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export function uploadOf({ fileInfo, ref, refId, field }: any = {}): Upload {
  return {
    folders: [fileInfo].flat().map((info) => info?.folder),
    ref: ref && refId && field ? { __type: ref, id: refId, __pivot: { field } } : undefined,
  };
}

/** The upload plugin reaches past the query builder: to the storage provider, and to knex. */
export function hookUpload(hooks: UploadHooks): void {
  const upload = uploadService('upload');
  const folder = uploadService('folder');
  const before = (place: Place, method: string, check: (...args: any[]) => Promise<void>): void =>
    patch(place, method, async (original, ...args) => {
      await check(...args);
      return original(...args);
    });

  before(upload, 'upload', (params) => hooks.beforeUpload(uploadOf(params?.data)));
  before(upload, 'replace', hooks.beforeStoredFileChange);
  before(upload, 'remove', async (file) => {
    await hooks.beforeStoredFileChange(file?.id);
    await hooks.beforeDeletion([file?.id], []);
  });
  before(uploadService('file'), 'getFolderPath', hooks.beforeFolderUse);
  before(uploadService('file'), 'deleteByIds', (ids) => hooks.beforeDeletion(list(ids), []));
  before(folder, 'deleteByIds', (ids) => hooks.beforeDeletion([], list(ids)));

  patch(folder, 'create', (original, ...args) =>
    hooks.aroundFolderCreation(() => original(...args))
  );
  patch(folder, 'setPathIdAndPath', (original, data) =>
    hooks.aroundPathAllocation(data?.parent, () => original(data))
  );
  patch(folder, 'update', (original, id, data, options) =>
    hooks.aroundMove({ fileIds: [], folderIds: [id], destination: data?.parent }, () =>
      keepingLinks(() => original(id, data, options))
    )
  );
  patch(uploadService('api-upload-folder'), 'getAPIUploadFolder', (original) => {
    const body = (currentRequest()?.request as any)?.body;
    return hooks.apiUploadFolder(body && uploadOf(body), original);
  });

  const bulk = controller('plugin::upload.admin-folder-file');
  before(bulk, 'deleteMany', ({ request: { body } }) =>
    hooks.beforeDeletion(list(body?.fileIds), list(body?.folderIds))
  );
  patch(bulk, 'moveMany', (original, ctx) => {
    const { fileIds, folderIds, destinationFolderId } = ctx.request.body ?? {};
    const move = {
      fileIds: list(fileIds),
      folderIds: list(folderIds),
      destination: destinationFolderId,
    };
    return hooks.aroundMove(move, () => keepingLinks(() => original(ctx)));
  });
}
