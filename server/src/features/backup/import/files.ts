import { randomBytes } from 'node:crypto';

import { storageFolderOf, withStorageFolder } from '../../../common/storage-folders';
import { FILE } from '../../../common/uids';
import { setting } from '../../../config';
import { serverUrl } from '../../../strapi/app/admin-url';
import {
  currentProvider,
  deleteObject,
  formatsOf,
  isKnownFree,
  LOCAL_PROVIDER,
  localUrl,
  storedName,
  type StoredObject,
  storeObject,
  withoutLocation,
} from '../../../strapi/app/stored-files';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { readValues } from '../../../strapi/database/table-rows';
import { refusal } from '../../../strapi/host/errors';
import { columnOf, host } from '../../../strapi/host/host';
import { usesOf } from '../../media/ownership/file-uses';
import { liftFiles } from '../../media/ownership/relocation';
import { filesNamed } from '../../media/texts/texts';
import { randomEndOf } from '../../media/urls/file-names';
import { type ArchiveEntry, damaged } from '../archive/file';
import { type ArchivedRow, type ContentsRef, RANDOM_ENDS } from '../archive/format';
import { idAt, isReused, type Load, newDocumentId } from './load';

/**
 * Upload providers build a path from a file's hash and extension. Strapi's own hashes are safe, but
 * one that a script stored may contain a slash, or be empty.
 */
function withSafeName(object: Record<string, unknown>): StoredObject {
  const [hash, ext] = [object.hash ?? '', object.ext ?? ''];
  if (typeof hash !== 'string' || typeof ext !== 'string' || /\.\.[/\\]|\0/.test(hash + ext))
    throw damaged(`${JSON.stringify([hash, ext])} is no name for a stored file`);
  return {
    ...object,
    hash: hash.replace(/^\.|[/\\]|^$/g, '_'),
    ...(ext && { ext: ext.replace(/[/\\]/g, '_') }),
  };
}

function renamer(load: Load, file: StoredObject): (hash: string) => string {
  const old = randomEndOf(file.hash);
  const fresh = randomBytes((old?.length ?? 10) / 2).toString('hex');
  if (old) load.renamed.set(old, fresh);
  return (hash) => (old && hash.includes(old) ? hash.replaceAll(old, fresh) : `${hash}_${fresh}`);
}

function folderFor(load: Load): string | undefined {
  if (!setting('storagePrefix')) return undefined;
  const { documentId } = load.manifest.organization;
  return storageFolderOf(load.copy ? newDocumentId(load, documentId) : documentId);
}

export type FileNames = Pick<Load, 'placed' | 'renamed'>;

/** Updates the file URLs in rich text and blocks to the files' new names and storage folder. */
export function withRenamedFiles({ placed, renamed }: FileNames, value: unknown): unknown {
  if (placed.size + renamed.size === 0 || typeof value !== 'string') return value;
  let text = value;
  for (const [folder, ends] of placed)
    text = withStorageFolder(text, folder, (hash) => ends.has(randomEndOf(hash) ?? ''));
  return text.replace(RANDOM_ENDS, (end) => renamed.get(end) ?? end);
}

/** Strapi's editors write its own host before a local file's URL. That must not stay staging's. */
export const withOwnHost = ({ replacing, manifest: { url } }: Load, value: unknown): unknown =>
  replacing && url && typeof value === 'string'
    ? value.replaceAll(`${url}/uploads/`, () => `${serverUrl()}/uploads/`)
    : value;

export function notePlace({ placed }: FileNames, hash: string, folder: string | undefined): void {
  const end = randomEndOf(hash);
  if (end) placed.set(folder, (placed.get(folder) ?? new Set<string>()).add(end));
}

/**
 * Returns the hashes among these rows that a file of this app already has. A hash must identify one
 * file, whichever storage folder it is in.
 */
export async function takenHashes(rows: ArchivedRow[]): Promise<Set<string>> {
  const hashes = rows.flatMap(({ hash }) =>
    typeof hash === 'string' && !hash.includes('\0') ? hash : []
  );
  return new Set((await filesNamed(hashes)).map(({ hash }) => hash));
}

/**
 * Builds the row that a file has until its contents are stored. The file keeps its stored name only
 * if that cannot overwrite anything, such as another tenant's file, or a file of another app that
 * uses the same bucket. A template's copy always gets a new name, because several copies can run at
 * the same time.
 */
export function placeFile(load: Load, archived: ArchivedRow, taken: Set<string>): ArchivedRow {
  const row = withSafeName(archived);
  const formats = formatsOf(row).map(([name, format]) => [name, withSafeName(format)] as const);
  const folder = folderFor(load);
  notePlace(load, row.hash, folder);
  let free = !load.template && row.hash === archived.hash && !taken.has(row.hash);
  for (const object of [row, ...formats.map(([, format]) => format)]) {
    const target = { ...withoutLocation(object), path: folder };
    free &&= !load.reservedNames.has(storedName(object)) && isKnownFree(target);
    load.reservedNames.add(storedName(object));
  }
  const rename = free ? (hash: string): string => hash : renamer(load, row);
  const place = (object: StoredObject): StoredObject => {
    const placed = { ...withoutLocation(object), hash: rename(object.hash) };
    return { ...placed, url: localUrl(placed, folder) };
  };
  const placedFormats = formats.map(([name, format]) => [name, place(format)]);
  return {
    ...place(row),
    formats: row.formats ? Object.fromEntries(placedFormats) : null,
    provider: LOCAL_PROVIDER,
    folderPath: '/',
  };
}

/**
 * Gives the organization back the files that its purge left ownerless. A file that another tenant's
 * entry uses stays ownerless.
 */
export async function takeBackFiles(load: Load, ids: number[]): Promise<void> {
  const uses = await usesOf(ids);
  const taken = new Set(
    uses.filter(({ entry }) => entry.organization !== null).map(({ file }) => file)
  );
  const free = ids.filter((id) => !taken.has(id));
  for (const id of free) load.takenBack.add(id);
  await liftFiles(free);
}

async function store(load: Load, object: StoredObject, { chunks }: ArchiveEntry): Promise<void> {
  // Record the object first, because a failed upload can leave a partial file to clean up.
  load.stored.push(object);
  try {
    await storeObject(object, chunks);
  } catch (error) {
    throw refusal(
      'STORAGE_FAILED',
      `The storage did not take the file "${object.name}": ${(error as Error).message}. Nothing was changed. Check the storage, and import again.`
    );
  }
}

export async function importContents(
  load: Load,
  { position, format }: ContentsRef,
  entry: ArchiveEntry
): Promise<void> {
  const id = idAt(load, FILE, position);
  if (load.replacing?.sameFiles.has(id)) return;
  const [file] = await readValues(FILE, [id]);
  const formats = new Map(formatsOf(file));
  const described = format === undefined ? (file as StoredObject) : formats.get(format);
  if (isReused(load, FILE, id)) {
    const isLost = described && file.provider === LOCAL_PROVIDER && isKnownFree(described);
    return isLost && !load.dryRun ? store(load, { ...described }, entry) : undefined;
  }
  if (!described) throw damaged(`${entry.name} belongs to none of its files`);
  if (load.dryRun) return;

  const object = { ...withoutLocation(described), formats: undefined } as StoredObject;
  const folder = folderFor(load);
  object.path = folder ?? null;
  await store(load, object, entry);
  const { url, previewUrl = null, provider_metadata: metadata } = object;
  const location =
    format === undefined
      ? { url, previewUrl, provider_metadata: metadata ? JSON.stringify(metadata) : null }
      : { formats: JSON.stringify(Object.fromEntries(formats.set(format, object))) };
  const columns = Object.entries({ ...location, provider: currentProvider() }).map(
    ([attribute, value]) => [columnOf(FILE, attribute), value]
  );
  await run(from(tableOf(FILE)).where({ id }).update(Object.fromEntries(columns)));
  load.onProgress({ task: 'file contents', done: position + 1, total: load.ids.get(FILE)?.length });
}

export async function deleteStored({ stored }: Load): Promise<void> {
  for (const object of stored.splice(0)) {
    await deleteObject(object).catch((error: unknown) =>
      host().log.error(`[tenancy] A failed import left ${storedName(object)} behind: ${error}`)
    );
  }
}
