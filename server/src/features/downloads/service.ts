import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { PassThrough, type Writable } from 'node:stream';

import { Semaphore } from 'async-mutex';
import { z } from 'zod';

import { NO_OWNER } from '../../common/owner';
import { FILE } from '../../common/uids';
import { documentId, parse } from '../../core/api/input';
import { bypass } from '../../core/context/bypass';
import { currentAccess } from '../../core/context/current-access';
import { settleOwnersOf } from '../../core/ownership/organization-rows';
import { scopedType, scopedTypes } from '../../core/plan/registry';
import { assertIsTenant, assertRole } from '../../core/policy/authorize';
import { inSnapshot } from '../../strapi/database/snapshot';
import { countOf, poolSize } from '../../strapi/database/sql';
import { host, perApp } from '../../strapi/host/host';
import type { Download, Organization, TransferService } from '../../types';
import { packInto } from '../backup/archive/file';
import { exportData, withScratch } from '../backup/export';
import { exportContents } from '../backup/export/files';
import { requireWhole } from '../backup/reader/selection';
import { shownRows, type View } from '../backup/reader/view';
import { usedBytes } from '../media/uploads/storage-tally';
import { requireOrganization } from '../organizations/groups';
import { takeLease } from './lease';
import { spoolTo } from './spool';
import { ownersView } from './view';

/** However many organizations download, most connections stay free for requests. */
const snapshots = perApp(() => new Semaphore(Math.max(1, Math.floor(poolSize() / 4))));

/** About what a short entry takes in an archive, with its links. */
const BYTES_PER_ROW = 300;

async function estimateBytes(organization: number, view: View): Promise<number> {
  let bytes = scopedType(FILE) && !view.onlyLocales.has(FILE) ? await usedBytes(organization) : 0;
  for (const type of scopedTypes())
    bytes += BYTES_PER_ROW * (await countOf(shownRows(view, type, organization)));
  return bytes;
}

/** The database is read at its own speed, and the files at the reader's. */
async function writeTo(
  out: Writable,
  organization: Organization,
  view: View,
  signal: AbortSignal
): Promise<void> {
  const onProgress = (): void => signal.throwIfAborted();
  await withScratch(async (scratch) => {
    const file = await open(join(scratch, 'spool'), 'a+');
    const { write, keepPace } = spoolTo(out, file, signal);
    await packInto(write, async (add) => {
      const { files } = await snapshots().runExclusive(async () => {
        signal.throwIfAborted();
        await settleOwnersOf(organization.id);
        return inSnapshot(() => exportData(organization, { onProgress, view }, add, scratch));
      });
      keepPace();
      await exportContents(scratch, files, add, onProgress);
      await requireWhole(organization.documentId);
    }).finally(() => file.close());
  });
}

async function start(organization: Organization, view: View): Promise<Download> {
  await requireWhole(organization.documentId);
  const estimatedBytes = await estimateBytes(organization.id, view);
  const endLease = await takeLease(organization.id);
  const [stream, closed] = [new PassThrough(), new AbortController()];
  stream.once('close', () => closed.abort());
  stream.on('error', ({ message }) =>
    host().log.error(`[tenancy] A download of ${organization.slug} failed: ${message}`)
  );
  writeTo(stream, organization, view, closed.signal)
    .finally(endLease)
    .then(
      () => stream.end(),
      (error: Error) => stream.destroy(error)
    );
  const day = new Date().toISOString().slice(0, 10);
  return { stream, name: `${organization.slug ?? 'archive'}-${day}.tar.gz`, estimatedBytes };
}

export const download: TransferService['download'] = async (input) => {
  const named = parse(z.strictObject({ organization: documentId }), input);
  const access = await currentAccess();
  if (!access.platform) assertIsTenant(access);
  const organization = await requireOrganization(named.organization);
  if (!access.platform) assertRole(access, { ...NO_OWNER, organization: organization.id }, 'owner');
  const view = await ownersView(organization.id);
  return bypass('authorized operation', () => start(organization, view));
};
