import { createHash } from 'node:crypto';

import map from 'lodash/map.js';
import omit from 'lodash/omit.js';

import { batches } from '../../../common/collections';
import { keyOf, rowKeys } from '../../../common/rows';
import { FILE, FOLDER } from '../../../common/uids';
import { ownersOf } from '../../../core/ownership/entry-owners';
import { scopedType } from '../../../core/plan/registry';
import {
  folderOf,
  ObjectRefused,
  openObject,
  type StoredFile,
  storedName,
  withSignedUrls,
} from '../../../strapi/app/stored-files';
import { linksFrom } from '../../../strapi/database/link-rows';
import { readValues, type Values } from '../../../strapi/database/table-rows';
import { refusal } from '../../../strapi/host/errors';
import { host } from '../../../strapi/host/host';
import { usesOf } from '../../media/ownership/file-uses';
import { folderLinkOf } from '../../media/ownership/folder-tree';
import { liftFiles } from '../../media/ownership/relocation';
import { randomEndOf } from '../../media/urls/file-names';
import { forgetWithheld, withhold } from '../../media/urls/withheld';
import { deleteWithFormats, withOwnContents } from '../../purge/files';
import { type ArchiveEntry, readArchive } from '../archive/file';
import { type ArchivedRow, isPartName, parseContentsName } from '../archive/format';
import { readPart } from '../archive/read';
import { type FileNames, notePlace } from '../import/files';
import { createdIds, type Load } from '../import/load';
import { contains } from '../reader/ids';
import { rowsWhere } from '../reader/lookups';
import { removeRows } from './clear';
import { isVisitorsFile, ownVersions, type Swap } from './swap';

// A file with the same contents keeps its name, so that its URLs stay valid. New contents get a new
// name, because the old ones must be served until the commit.

export interface FileSwap {
  /** The files whose stored contents stay. */
  same: Set<number>;
  /** The files that get new contents, with the hash that they had. */
  changed: Array<{ id: number; hash: string }>;
  /** The contents to delete after the commit. */
  outdated: StoredFile[];
}

async function digestOf(chunks: ArchiveEntry['chunks']): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}

async function storedDigest(id: number): Promise<string | undefined> {
  const [file] = (await readValues(FILE, [id])) as StoredFile[];
  try {
    const contents = file && (await openObject(file.provider, await withSignedUrls(file)));
    return contents && (await digestOf(contents));
  } catch (error) {
    if (error instanceof ObjectRefused) return undefined;
    throw refusal(
      'STORAGE_FAILED',
      `The file "${file.name}" could not be read: ${(error as Error).message}. Nothing was changed. Check the storage, and import again.`
    );
  }
}

/**
 * Finds the organization's files that have other contents in the archive, or that the storage has
 * lost. Call it before the transaction, so that no write waits while they are read.
 */
export async function filesThatDiffer(
  { onProgress }: Load,
  file: string,
  organization: number
): Promise<Set<number>> {
  const [counterparts, differing] = [[] as Array<number | undefined>, new Set<number>()];
  let isPastFiles = false;
  for await (const entry of scopedType(FILE) ? readArchive(file) : []) {
    const ref = parseContentsName(entry.name);
    if (isPartName(entry.name) && !isPastFiles) {
      const part = await readPart(entry);
      isPastFiles = part.kind !== 'rows';
      if (part.kind !== 'rows' || part.model !== FILE) continue;
      const own = await ownVersions(organization, FILE, part.items);
      counterparts.push(...part.items.map((row) => own.get(row.documentId ?? '')?.[0].id));
    }
    const id = ref && ref.format === undefined && counterparts[ref.position];
    if (!id) continue;
    if ((await digestOf(entry.chunks)) !== (await storedDigest(id))) differing.add(id);
    onProgress({ task: 'comparing files', done: ref.position + 1, total: counterparts.length });
  }
  return differing;
}

/** Without a row, contents would be served to anyone until they are deleted. */
async function retire({ load }: Swap, files: FileSwap, all: number[]): Promise<void> {
  for (const ids of batches(all)) {
    await withhold(ids);
    files.outdated.push(...(await withOwnContents(load.manifest.organization.documentId, ids)));
  }
}

export async function planFiles(swap: Swap, differing: Set<number>): Promise<FileSwap> {
  const updated = swap.load.updated.get(FILE) ?? [];
  const same = new Set(updated.filter((id) => !differing.has(id)));
  const changed = updated.filter((id) => !same.has(id));
  const files: FileSwap = {
    same,
    changed: await rowsWhere(FILE, 'id', changed, { id: 'id', hash: 'hash' }),
    outdated: [],
  };
  await retire(swap, files, changed);
  return files;
}

/** Makes the URLs of the file that had `hash` lead to `file`. */
export function redirect(names: FileNames, hash: unknown, file: Values): void {
  const [before, after] = [hash, file.hash].map((one) => randomEndOf(String(one)));
  notePlace(names, String(hash), folderOf(file as StoredFile));
  if (before && after && before !== after) names.renamed.set(before, after);
}

const OF_CONTENTS = ['hash', 'ext', 'mime', 'size', 'width', 'height', 'formats'];
const OF_LOCATION = ['url', 'previewUrl', 'provider', 'provider_metadata'];

/** The values that a file takes from the archive if its contents stay. */
export function keepContents(load: Load, row: ArchivedRow, stored: Values): ArchivedRow {
  redirect(load, row.hash, stored);
  return { ...omit(row, OF_CONTENTS, OF_LOCATION), folderPath: '/' };
}

/** The `wanted` files among these that nothing uses. */
async function unused(ids: number[], wanted: (documentId: string) => boolean): Promise<number[]> {
  const columns = { id: 'id', documentId: 'document_id' };
  const rows = await rowsWhere<{ id: number; documentId: string }>(FILE, 'id', ids, columns);
  const candidates = map(
    rows.filter(({ documentId }) => wanted(documentId)),
    'id'
  );
  const used = new Set(map(await usesOf(candidates), 'file'));
  return candidates.filter((id) => !used.has(id));
}

/**
 * Removes the files and folders that the archive lacks. A file stays if a visitor sent it, or if
 * anything still uses it. Visitors' files that came with skipped submissions go again.
 */
export async function removeSurplusMedia(swap: Swap, files: FileSwap): Promise<void> {
  if (!scopedType(FILE)) return;
  const [surplus, folders] = [FILE, FOLDER].map((uid) => swap.surplus.get(uid) ?? []);
  const doomed = [
    ...(await unused(surplus, (documentId) => !isVisitorsFile(FILE, documentId))),
    ...(await unused(createdIds(swap.load, FILE), (name) => isVisitorsFile(FILE, name))),
  ];
  await retire(swap, files, doomed);
  await removeRows(swap, FILE, doomed);
  // A file that stays goes to the top level if its folder goes, or is another group's by now.
  const links = await linksFrom(folderLinkOf(FILE), surplus);
  const owners = await ownersOf([
    ...rowKeys(FILE, surplus),
    ...rowKeys(FOLDER, map(links, 'target')),
  ]);
  const groupOf = (uid: string, id: number): unknown => owners.get(keyOf({ uid, id }))?.group;
  const homeless = links.filter(
    ({ source, target }) =>
      contains(swap.surplus, FOLDER, target) || groupOf(FILE, source) !== groupOf(FOLDER, target)
  );
  await liftFiles(map(homeless, 'source'));
  await removeRows(swap, FOLDER, folders);
}

/** Call after the commit. It never fails, because the swap has been made. */
export async function deleteOutdated({ load }: Swap, { outdated }: FileSwap): Promise<void> {
  for (const [index, file] of outdated.entries()) {
    try {
      await deleteWithFormats(file);
      await forgetWithheld(file.hash);
      load.onProgress({ task: 'old files', done: index + 1, total: outdated.length });
    } catch (error) {
      host().log.error(`[tenancy] A replacement left ${storedName(file)} behind: ${error}`);
    }
  }
}
