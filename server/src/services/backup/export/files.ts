import { createReadStream, createWriteStream } from 'node:fs';
import { appendFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';

import { type ArchivedRow, contentsName, SHARED } from '../../../rules/archive/format';
import { refusal } from '../../../strapi/app/errors';
import {
  formatsOf,
  openObject,
  type StoredFile,
  type StoredObject,
  withoutLocation,
  withSignedUrls,
} from '../../../strapi/app/stored-files';
import type { Values } from '../../../strapi/database/table-rows';
import type { Report } from '../../long-work';
import type { AddEntry } from '../archive-file';

// Contents are fetched once the snapshot has ended, so that slow storage holds no transaction open.
// Until then the list of files waits on disk, in `scratch`.

const listIn = (scratch: string): string => join(scratch, 'files.jsonl');

export const noteFiles = (scratch: string, rows: Values[]): Promise<void> =>
  appendFile(listIn(scratch), rows.map((row) => `${JSON.stringify(row)}\n`).join(''));

/** A file's row without what only this app's storage and folders give meaning to. */
export function portableFile(row: Values, shared: boolean): ArchivedRow {
  const formats = formatsOf(row).map(([name, format]) => [name, withoutLocation(format)]);
  return {
    ...withoutLocation(row),
    formats: row.formats ? Object.fromEntries(formats) : null,
    folderPath: undefined,
    [SHARED]: shared || undefined,
  };
}

/** A tar entry starts with its size, which a download does not always tell beforehand. */
async function fetchInto(path: string, file: StoredFile, object: StoredObject): Promise<boolean> {
  try {
    const contents = await openObject(file.provider, object);
    if (contents) await pipeline(contents, createWriteStream(path));
    return contents !== undefined;
  } catch (error) {
    throw refusal(
      'STORAGE_FAILED',
      `The file "${file.name}" could not be read: ${(error as Error).message}. No archive was written. Check the storage, and export again.`
    );
  }
}

/** Gives the names of the files whose contents the storage does not have. */
export async function exportContents(
  scratch: string,
  total: number,
  add: AddEntry,
  report: Report
): Promise<string[]> {
  const missing: string[] = [];
  const copy = join(scratch, 'contents');
  let position = 0;
  for await (const line of total > 0 ? createInterface(createReadStream(listIn(scratch))) : []) {
    const file = await withSignedUrls(JSON.parse(line));
    for (const [format, object] of [[undefined, file] as const, ...formatsOf(file)]) {
      if (await fetchInto(copy, file, object)) {
        const name = contentsName({ position, format });
        await add({ name, size: (await stat(copy)).size, chunks: createReadStream(copy) });
      } else {
        missing.push(format ? `${file.name} (${format})` : file.name);
      }
    }
    report({ task: 'file contents', done: (position += 1), total });
  }
  return missing;
}
