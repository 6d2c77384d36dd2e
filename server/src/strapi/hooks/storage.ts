import { mkdir } from 'node:fs/promises';

import { createSlot } from '../host/context';
import { internals } from '../host/host';
import {
  currentProvider,
  deleteObject,
  folderOf,
  LOCAL_PROVIDER,
  localFolder,
  storedName,
  type StoredObject,
} from '../app/stored-files';
import { patch } from './patch';
import { STORAGE_PROVIDER, uploadService } from './places';
import { type Upload, uploadOf } from './upload';

type Proceed = () => Promise<unknown>;

interface StorageHooks {
  /** Around the storing of new files, from the first byte to the last row. */
  aroundUpload(upload: Upload, proceed: Proceed): Promise<unknown>;
  aroundReplacement(id: unknown, proceed: Proceed): Promise<unknown>;
  /** Within those, for each file at its final size, before it or any of its formats is stored. */
  beforeStoring(file: StoredObject): Promise<void>;
  /** Around the storing of a file or of one format. */
  aroundStoring(object: StoredObject, proceed: Proceed): Promise<unknown>;
}

/** A replacement under way: its new contents as far as they are known, and their check once it has begun. */
const replacement = createSlot<{ file?: StoredObject; checked?: Promise<void> }>();

/** An older Strapi checks no replacement's size. It deletes the old contents, and looks at the new again. */
function hookUncheckedReplacements(check: (file: StoredObject) => Promise<void>): void {
  const images = uploadService('image-manipulation');
  const note = (file: StoredObject): StoredObject =>
    Object.assign(replacement.get() ?? {}, { file }).file;
  patch(images, 'optimize', async (original, file) => note(await original(file)));
  patch(images, 'isImage', async (original, file) => {
    if (replacement.get()?.file) await check(file);
    return original(note(file));
  });
  patch(STORAGE_PROVIDER, 'delete', async (original, ...args) => {
    const file = replacement.get()?.file;
    if (file) await check(file);
    return original(...args);
  });
}

export function hookStorage(hooks: StorageHooks): void {
  const [upload, provider] = ['upload', 'provider'].map(uploadService);
  function checkOnce(file: StoredObject): Promise<void> {
    const current = replacement.get() ?? {};
    return (current.checked ??= replacement.run(undefined, () => hooks.beforeStoring(file)));
  }

  patch(upload, 'upload', (original, params, ...args) =>
    hooks.aroundUpload(uploadOf(params?.data), () =>
      replacement.run(undefined, () => original(params, ...args))
    )
  );
  patch(upload, 'replace', (original, id, ...args) =>
    hooks.aroundReplacement(id, () => replacement.run({}, () => original(id, ...args)))
  );
  patch(provider, 'checkFileSize', async (original, file) => {
    await original(file);
    await checkOnce(file);
  });
  patch(provider, 'upload', (original, file) => hooks.aroundStoring(file, () => original(file)));
  hookUncheckedReplacements(checkOnce);
}

/** A provider's methods, with how many of their first arguments are objects. */
const METHODS = {
  upload: { objects: 1, stores: true },
  uploadStream: { objects: 1, stores: true },
  replace: { objects: 2, stores: true },
  replaceStream: { objects: 2, stores: true },
  delete: { objects: 1, stores: false },
  getSignedUrl: { objects: 1, stores: false },
};

const isLocal = (): boolean => currentProvider() === LOCAL_PROVIDER;

/** The local provider ignores `path`, and makes a path of the hash. */
function located(object: StoredObject): StoredObject {
  const path = object && folderOf(object);
  if (!path) return object;
  return isLocal() ? { ...object, hash: `${path}/${object.hash}` } : { ...object, path };
}

const assetOf = (object: StoredObject | undefined): any => object?.provider_metadata ?? {};

/**
 * Unless an asset's public id is the bare hash, Cloudinary's provider replaces it by uploading the
 * new contents and destroying the old id. That is the new one too, if the id begins with the folder,
 * or ends with the extension as a raw file's does.
 */
function isSameAsset(object: StoredObject, old: StoredObject | undefined): boolean {
  const { public_id: id } = assetOf(old);
  const folder = object.path ? `${object.path}/` : '';
  return [object.hash, storedName(object)].some((name) => id === folder + name);
}

async function overwriteAsset(
  method: string,
  object: StoredObject,
  old: StoredObject
): Promise<void> {
  const upload = method.replace('replace', 'upload');
  const options = internals().config.get('plugin::upload').actionOptions?.[upload];
  await STORAGE_PROVIDER.find()[upload](object, { ...options, overwrite: true, invalidate: true });
  // An image and a raw file are two assets.
  if (['public_id', 'resource_type'].some((key) => assetOf(object)[key] !== assetOf(old)[key]))
    await deleteObject(old);
}

/** Tells the provider an object's folder on every call. Also once `storagePrefix` is off again. */
export function hookStorageFolders(): void {
  for (const [method, { objects, stores }] of Object.entries(METHODS)) {
    if (typeof STORAGE_PROVIDER.find()[method] !== 'function') continue;
    patch(STORAGE_PROVIDER, method, async (original, ...args) => {
      const given = args.map((arg, index) => (index < objects ? located(arg) : arg));
      const [object, old] = args;
      if (objects === 2 && isSameAsset(given[0], old)) return overwriteAsset(method, object, old);
      if (!stores || given[0] === object) return original(...given);
      if (isLocal()) await mkdir(localFolder(folderOf(object)), { recursive: true });
      const result = await original(...given);
      Object.assign(object, given[0], isLocal() && { hash: object.hash });
      return result;
    });
  }
}
