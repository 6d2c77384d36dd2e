import { createReadStream, createWriteStream } from 'node:fs';
import { appendFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';

import { groupBy } from '../../../common/collections';
import { FILE } from '../../../common/uids';
import type { Report } from '../../../core/api/long-work';
import {
  formatsOf,
  objectExists,
  ObjectRefused,
  openObject,
  type StoredFile,
  type StoredObject,
  withoutLocation,
  withSignedUrls,
} from '../../../strapi/app/stored-files';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { readValues, type Values } from '../../../strapi/database/table-rows';
import { refusal } from '../../../strapi/host/errors';
import type { AddEntry } from '../archive/file';
import { type ArchivedRow, contentsName, SHARED } from '../archive/format';
import { copyContents, type SaveContents } from '../reader';

// File contents are fetched after the snapshot has ended, so that slow storage does not keep a
// transaction open. Until then the list of files is kept on disk, in the folder `scratch`.

const listIn = (scratch: string): string => join(scratch, 'files.jsonl');

export const noteFiles = (scratch: string, rows: Values[]): Promise<void> =>
  appendFile(listIn(scratch), rows.map((row) => `${JSON.stringify(row)}\n`).join(''));

async function* notedFiles(scratch: string): AsyncGenerator<StoredFile> {
  for await (const line of createInterface(createReadStream(listIn(scratch))))
    yield await withSignedUrls(JSON.parse(line));
}

/** A file's row without its storage location and folder path, which only apply in this app. */
export function portableFile(row: Values, shared: boolean): ArchivedRow {
  const formats = formatsOf(row).map(([name, format]) => [name, withoutLocation(format)]);
  return {
    ...withoutLocation(row),
    formats: row.formats ? Object.fromEntries(formats) : null,
    folderPath: undefined,
    [SHARED]: shared || undefined,
  };
}

const unreadable = ({ name }: StoredFile, reason: string): Error =>
  refusal(
    'STORAGE_FAILED',
    `The file "${name}" could not be read: ${reason}. No archive was written. Check the storage, and export again.`
  );

/**
 * Downloads to disk first, because a tar entry starts with its size, and a download does not always
 * announce it.
 */
async function fetchInto(
  path: string,
  file: StoredFile,
  object: StoredObject
): Promise<'read' | 'missing' | 'refused'> {
  try {
    const contents = await openObject(file.provider, object);
    if (contents) await pipeline(contents, createWriteStream(path));
    return contents ? 'read' : 'missing';
  } catch (error) {
    const exists = !(error instanceof ObjectRefused) || (await objectExists(file.provider, object));
    if (exists) throw unreadable(file, (error as Error).message);
    return exists === false ? 'missing' : 'refused';
  }
}

/** The origin that serves a file. Each is judged separately, since one may work and another not. */
const storageOf = ({ url = '' }: StoredObject): string => url.split('/', 3).join('/');

const SAMPLE_SIZE = 5;

/** Checks whether a storage serves any of the app's newest files. The contents are discarded. */
async function servesOtherFiles(storage: string): Promise<boolean> {
  const newest = from(tableOf(FILE)).where('url', 'like', `${storage}/%`).orderBy('id', 'desc');
  const ids = await run<number[]>(newest.limit(SAMPLE_SIZE).pluck('id'));
  for (const file of (await readValues(FILE, ids)) as StoredFile[]) {
    const contents = await openObject(file.provider, await withSignedUrls(file)).catch(() => null);
    if (contents?.destroy()) return true;
  }
  return false;
}

/**
 * A storage may answer 403 for a lost file, but also when it denies all access, which would give an
 * archive without files. So a refused file counts as lost only if its storage serves other files.
 * Other tenants' files count as evidence if one file was refused, but not if several were.
 */
async function assertOnlyLost(refused: StoredFile[], serving: Set<string>): Promise<void> {
  for (const [storage, files] of groupBy(refused, storageOf)) {
    if (serving.has(storage) || (files.length === 1 && (await servesOtherFiles(storage)))) continue;
    throw unreadable(
      files[0],
      'the storage answered with the status 403, and served none of the organization’s files. If they are lost, delete or replace them'
    );
  }
}

/**
 * Adds the files' contents to the archive. Returns the names of the files that the storage lacks.
 */
export async function exportContents(
  scratch: string,
  total: number,
  add: AddEntry,
  report: Report
): Promise<string[]> {
  if (total === 0) return [];
  const [refused, serving] = [new Set<StoredFile>(), new Set<string>()];
  const copy = join(scratch, 'contents');
  const save: SaveContents = async (file, object, ref) => {
    const outcome = await fetchInto(copy, file, object);
    if (outcome === 'refused') refused.add(file);
    if (outcome !== 'read') return false;
    serving.add(storageOf(object));
    const { size } = await stat(copy);
    await add({ name: contentsName(ref), size, chunks: createReadStream(copy) });
    return true;
  };
  const missing = await copyContents(notedFiles(scratch), total, save, report);
  await assertOnlyLost([...refused], serving);
  return missing;
}
