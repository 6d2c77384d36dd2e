import { mkdir } from 'node:fs/promises';

import { internals } from '../app/host';
import {
  currentProvider,
  folderOf,
  LOCAL_PROVIDER,
  localFolder,
  type StoredObject,
} from '../app/stored-files';
import { type Upload, uploadOf } from './upload';
import { wrap } from './wrap';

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

export function hookStorage(hooks: StorageHooks): void {
  const [upload, provider] = ['upload', 'provider'].map((name) =>
    internals().plugin('upload').service(name)
  );
  wrap(upload, 'upload', (original, params, ...args) =>
    hooks.aroundUpload(uploadOf(params?.data), () => original(params, ...args))
  );
  wrap(upload, 'replace', (original, id, ...args) =>
    hooks.aroundReplacement(id, () => original(id, ...args))
  );
  wrap(provider, 'checkFileSize', async (original, file) => {
    await original(file);
    await hooks.beforeStoring(file);
  });
  wrap(provider, 'upload', (original, file) => hooks.aroundStoring(file, () => original(file)));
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

/** Tells the provider an object's folder on every call. Also once `storagePrefix` is off again. */
export function hookStorageFolders(): void {
  const { provider } = internals().plugin('upload');
  for (const [method, { objects, stores }] of Object.entries(METHODS)) {
    if (typeof provider[method] !== 'function') continue;
    wrap(provider, method, async (original, ...args) => {
      const given = args.map((arg, index) => (index < objects ? located(arg) : arg));
      const [object] = args;
      if (!stores || given[0] === object) return original(...given);
      if (isLocal()) await mkdir(localFolder(folderOf(object)), { recursive: true });
      const result = await original(...given);
      Object.assign(object, given[0], isLocal() && { hash: object.hash });
      return result;
    });
  }
}
