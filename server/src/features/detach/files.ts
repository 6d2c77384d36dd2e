import { createWriteStream } from 'node:fs';
import { mkdir, realpath } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';

import { batches } from '../../common/collections';
import { FILE, ORGANIZATION } from '../../common/uids';
import type { Report } from '../../core/api/long-work';
import {
  currentProvider,
  folderOf,
  LOCAL_PROVIDER,
  localFolder,
  openObject,
  type StoredFile,
  storedName,
  type StoredObject,
} from '../../strapi/app/stored-files';
import type { Target } from '../../strapi/database/copy/target';
import { writeStored } from '../../strapi/database/store';
import { readValues } from '../../strapi/database/table-rows';
import { refusal } from '../../strapi/host/errors';
import { copyContents, type SaveContents } from '../backup/reader';
import type { Ids } from '../backup/reader/ids';
import { valuesWhere } from '../backup/reader/lookups';
import { areFilesPrivate } from '../media/private/mode';
import { lastSharedFile, sharedFilesMark } from '../purge/marks';

export async function assertFolderFits(folder: string | undefined): Promise<void> {
  const refuse = (message: string): never => {
    throw refusal('INVALID_INPUT', message);
  };
  const isLocal = currentProvider() === LOCAL_PROVIDER;
  if (folder === undefined) {
    // In a shared folder, each app would serve the other's confidential files, because it has no
    // rows that mark them as confidential.
    if (isLocal && (await areFilesPrivate()))
      refuse(
        'With "privateFiles", two apps cannot share one folder of uploads. Give --files <the new app’s public/uploads>.'
      );
    return;
  }
  if (!isLocal)
    refuse(
      `The provider "${currentProvider()}" keeps the files, and the new app serves them from there. Leave --files out.`
    );
  const [own, other] = await Promise.all(
    [localFolder(), folder].map((path) => realpath(path).catch(() => path))
  );
  if (join(other, '/').startsWith(join(own, '/')))
    refuse(
      '--files names this app’s own uploads. Give the new app’s folder, or leave it out to share this one.'
    );
}

async function copyObject(object: StoredObject, folder: string): Promise<boolean> {
  const contents = await openObject(LOCAL_PROVIDER, object);
  if (!contents) return false;
  const within = join(folder, folderOf(object) ?? '');
  await mkdir(within, { recursive: true });
  await pipeline(
    contents,
    createWriteStream(join(within, basename(storedName(object))), { flush: true })
  );
  return true;
}

async function* filesWith(ids: number[]): AsyncGenerator<StoredFile> {
  for (const batch of batches(ids)) yield* (await readValues(FILE, batch)) as StoredFile[];
}

/** Copies the local provider's files and their formats. Returns the names of the missing ones. */
export function copyFiles(ids: number[], folder: string, report: Report): Promise<string[]> {
  const save: SaveContents = async ({ provider, name }, object) =>
    provider !== LOCAL_PROVIDER ||
    copyObject(object, folder).catch((error: Error) => {
      throw refusal(
        'STORAGE_FAILED',
        `The file "${name}" could not be copied: ${error.message}. Check the folder, and detach again.`
      );
    });
  return copyContents(filesWith(ids), ids.length, save, report);
}

/**
 * Marks the copied files as shared in both apps, so that a purge in one does not delete contents
 * that the other serves. This includes the libraries' files.
 */
export async function shareFiles(target: Target, rows: Ids): Promise<void> {
  const last = rows.get(FILE)?.at(-1);
  if (last === undefined) return;
  for (const documentId of await valuesWhere<string>(
    ORGANIZATION,
    'id',
    rows.get(ORGANIZATION) ?? [],
    'documentId'
  )) {
    await target.write(sharedFilesMark(documentId), last);
    await writeStored(
      sharedFilesMark(documentId),
      Math.max(last, await lastSharedFile(documentId))
    );
  }
}
