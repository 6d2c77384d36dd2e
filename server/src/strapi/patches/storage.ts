import { mkdir } from 'node:fs/promises';

import pickBy from 'lodash/pickBy.js';

import { setting } from '../../config';
import {
  currentProvider,
  deleteObject,
  folderOf,
  LOCAL_PROVIDER,
  localFolder,
  providerDefines,
  storedName,
  type StoredObject,
} from '../app/stored-files';
import { internals } from '../host/host';
import { checkAnyWrite } from '../host/write-checks';
import { patch } from './patch';
import { STORAGE_PROVIDER } from './places';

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

/**
 * Adds the organization's folder to an object. The local provider ignores `path`, so there the
 * folder goes into the hash, from which it builds the file's path.
 */
function located(object: StoredObject): StoredObject {
  const path = object && folderOf(object);
  if (!path) return object;
  return isLocal() ? { ...object, hash: `${path}/${object.hash}` } : { ...object, path };
}

const assetOf = (object: StoredObject | undefined): any => object?.provider_metadata ?? {};

/**
 * Whether a replacement would get the old Cloudinary asset's public id. Unless that id is the bare
 * hash, Cloudinary's provider uploads the new contents and then destroys the old id. This destroys
 * the new contents too if the id begins with the folder, or ends with the extension as a raw file's
 * does.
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

/**
 * If a provider has a stream variant, such as `uploadStream`, only an app's own code calls the
 * plain one.
 */
const isInUse = (method: string): boolean =>
  providerDefines(method) && (setting('storagePrefix') || !providerDefines(`${method}Stream`));

/**
 * Passes an object's folder to the provider on every call, even after `storagePrefix` is turned
 * off.
 */
export function patchStorageFolders(): void {
  for (const [method, { objects, stores }] of Object.entries(METHODS)) {
    if (!isInUse(method)) continue;
    patch(STORAGE_PROVIDER, method, async (original, ...args) => {
      if (method !== 'getSignedUrl') checkAnyWrite();
      const given = args.map((arg, index) => (index < objects ? located(arg) : arg));
      const [object, old] = args;
      if (objects === 2 && isSameAsset(given[0], old)) return overwriteAsset(method, object, old);
      if (!stores || given[0] === object) return original(...given);
      if (isLocal()) await mkdir(localFolder(folderOf(object)), { recursive: true });
      const sent = { ...given[0] };
      const result = await original(...given);
      // Only what the provider has set goes back, because Strapi adds the formats meanwhile.
      const set = pickBy(given[0], (value, key) => key === 'path' || value !== sent[key]);
      Object.assign(object, set);
      return result;
    });
  }
}
