import { FILE } from '../../common/uids';
import { createSlot } from '../host/context';
import { refusal } from '../host/errors';
import { internals } from '../host/host';
import { currentRequest } from '../app/request';
import { patch } from './patch';
import { ENTITY_MANAGER, uploadService } from './places';

// Strapi's upload service copies only the keys of `fileInfo` that it knows into a file's row.

/** Where files have no owners it is private, and only keeps Strapi from dropping the column. */
export function addPublicFlag(isShown: boolean): void {
  internals().contentType(FILE).attributes.isPublic = {
    type: 'boolean',
    default: false,
    configurable: false,
    ...(!isShown && { private: true }),
  };
}

function parsed(json: unknown): any {
  try {
    return typeof json === 'string' ? JSON.parse(json) : json;
  } catch {
    return undefined;
  }
}

/** The content API drops unknown keys before it calls the service, so they are read from the request. */
function sentInfo(file?: unknown): any {
  const ctx: any = currentRequest();
  const { type, pluginName } = ctx?.state.route?.info ?? {};
  if (type !== 'content-api' || pluginName !== 'upload') return undefined;
  const index = file ? [ctx.request.files?.files].flat().indexOf(file) : 0;
  return parsed([parsed(ctx.request.body?.fileInfo)].flat()[index]);
}

function flagIn(info: any, file?: unknown): boolean | undefined {
  const flag = info?.isPublic ?? sentInfo(file)?.isPublic ?? undefined;
  if (flag === undefined || typeof flag === 'boolean') return flag;
  // A form field such as `fileInfo[isPublic]` is always text.
  if (flag === 'true' || flag === 'false') return flag === 'true';
  throw refusal('INVALID_INPUT', '"isPublic" in "fileInfo" must be true or false.');
}

/** The flags of the files that are being stored, by their temporary paths. */
const incoming = createSlot<Map<string, boolean | undefined>>();
/** The flag that the next update of a file's row takes along. */
const pending = createSlot<boolean>();

function withFlags(files: unknown, fileInfo: unknown, store: () => unknown): unknown {
  const infos = [fileInfo].flat();
  const flags = [files]
    .flat()
    .map((file: any, index) => [file?.filepath, flagIn(infos[index], file)] as const);
  return incoming.run(new Map(flags), store);
}

export function hookPublicFlag(): void {
  const upload = uploadService('upload');
  patch(upload, 'upload', async (original, params, ...args) =>
    withFlags(params?.files, params?.data?.fileInfo, () => original(params, ...args))
  );
  patch(upload, 'replace', async (original, id, params, ...args) =>
    withFlags(params?.file, params?.data?.fileInfo, () => original(id, params, ...args))
  );
  // This is the first call that gets the data of the row, while it still has the temporary path.
  patch(uploadService('image-manipulation'), 'isImage', (original, file) => {
    const isPublic = incoming.get()?.get(file?.filepath);
    return original(isPublic === undefined ? file : Object.assign(file, { isPublic }));
  });

  patch(upload, 'updateFileInfo', async (original, id, info, ...args) =>
    pending.run(flagIn(info), () => original(id, info, ...args))
  );
  patch(ENTITY_MANAGER, 'update', (original, uid, params) => {
    const isPublic = uid === FILE ? pending.get() : undefined;
    if (isPublic === undefined) return original(uid, params);
    const data = { ...params.data, isPublic };
    return pending.run(undefined, () => original(uid, { ...params, data }));
  });
}
