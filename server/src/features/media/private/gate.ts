import { realpath } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';

import { batches } from '../../../common/collections';
import { isStorageFolder } from '../../../common/storage-folders';
import { FILE } from '../../../common/uids';
import { areOwnersReady } from '../../../core/write/suspension';
import { type Data, matchingIds } from '../../../strapi/app/entries';
import type { RequestContext } from '../../../strapi/app/request';
import { isKnownFree, type StoredFile, storedName } from '../../../strapi/app/stored-files';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { refusal } from '../../../strapi/host/errors';
import { host } from '../../../strapi/host/host';
import { hashesOfName, hashesWithin } from '../urls/file-names';
import { signingKey } from '../urls/key';
import { secondsLeft } from '../urls/signed-urls';
import { withheldHashes, withhold } from '../urls/withheld';
import { confidentialAmong, filesStoredAs } from './confidential';
import { withoutStillShown } from './known-uses';
import { areFilesPrivate } from './mode';

/**
 * Returns the path on disk that a request path leads to, if it is in `public/uploads`. Two of
 * Strapi's routes serve `public`, and both decode and normalize the path after matching it.
 */
function uploadAt(path: string): string | undefined {
  const root = host().dirs.static.public;
  try {
    const decoded = decodeURIComponent(path);
    if (!/uploads/i.test(decoded)) return undefined;
    const file = join(root, decoded);
    // A failed `strapi import` leaves the folder under its backup name.
    return /^uploads(_backup_\d+)?(?![\w-])/i.test(relative(root, file)) ? file : undefined;
  } catch {
    return undefined;
  }
}

/** A file system may accept other spellings of a name, and Koa also tries `.gz` and `.br`. */
async function pathsOnDisk(file: string): Promise<string[]> {
  const found = await Promise.allSettled(['', '.gz', '.br'].map((end) => realpath(file + end)));
  return found.flatMap((path) => (path.status === 'fulfilled' ? path.value : []));
}

async function isConfidential(file: string): Promise<boolean> {
  const onDisk = await pathsOnDisk(file);
  const spellings = [file, ...onDisk].map((path) => basename(path));
  if ((await withoutStillShown(spellings)).length === 0) return false;
  const stored = await filesStoredAs(spellings);
  if ([...stored.values()].flat().length > 0) return (await confidentialAmong(stored)).size > 0;
  if (onDisk.some((path) => isStorageFolder(basename(dirname(path))))) return true;
  const names = onDisk.map((path) => basename(path));
  const hashes = names.flatMap((name) => [...hashesOfName(name), ...hashesWithin(name)]);
  return (await withheldHashes(hashes)).length > 0;
}

/**
 * Marks confidential files before their rows are deleted, so that contents left on disk are not
 * served.
 */
export async function withholdDeleted(uid: string, where: Data | undefined): Promise<void> {
  if (uid !== FILE || !areOwnersReady()) return;
  for (const batch of batches(await matchingIds(FILE, where))) {
    const rows = await run<StoredFile[]>(
      from(tableOf(FILE))
        .select('hash', 'ext', 'url')
        .whereIn('id', batch)
        .where('url', 'like', '/uploads/%')
    );
    const staying = rows.filter((row) => !isKnownFree(row)).map(storedName);
    const secrets = await confidentialAmong(await filesStoredAs(staying));
    await withhold([...secrets.values()].flatMap(({ files }) => files.map(({ id }) => id)));
  }
}

/** Refuses a request for a confidential file that has no valid signature. */
export async function requireSignature(ctx: RequestContext): Promise<void> {
  const file = ['GET', 'HEAD'].includes(ctx.method) && uploadAt(ctx.path);
  if (!file || !(await areFilesPrivate())) return;
  const signature = new URLSearchParams(ctx.querystring).get('signature') ?? '';
  const seconds = secondsLeft(signingKey(), basename(file), signature, Date.now());
  if (seconds > 0) return ctx.set('Cache-Control', `private, max-age=${seconds}`);

  if (!(await isConfidential(file))) return;
  ctx.set('Cache-Control', 'no-store');
  throw refusal(
    'SIGNATURE_REQUIRED',
    'This file is served only at a signed address, and this one has no signature or an expired one. Read the file or its entry again for a fresh address.'
  );
}
