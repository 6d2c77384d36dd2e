import { batches } from '../../common/collections';
import { NO_OWNER } from '../../common/owner';
import { FILE } from '../../common/uids';
import { storeOwners } from '../../core/ownership/derive';
import { rowsOf } from '../../core/ownership/organization-rows';
import { ownerLink } from '../../core/ownership/versions';
import { scopedType } from '../../core/plan/registry';
import {
  currentProvider,
  deleteObject,
  formatsOf,
  type StoredFile,
} from '../../strapi/app/stored-files';
import { lockExclusively } from '../../strapi/database/locks/organizations';
import { from, run, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import type { Organization } from '../../types';
import { liftFiles } from '../media/ownership/relocation';
import { usedOutside } from '../media/ownership/shared-files';
import { withhold } from '../media/urls/withheld';
import { lastSharedFile } from './marks';

/** Those of these files whose contents the provider can delete, and no other row or app uses. */
export async function withOwnContents(organization: string, all: number[]): Promise<StoredFile[]> {
  const last = await lastSharedFile(organization);
  const ids = all.filter((id) => id > last);
  const files: StoredFile[] = await host()
    .db.query(FILE)
    .findMany({ where: { id: ids, provider: currentProvider() } });
  const stillUsed = await run<string[]>(
    from(tableOf(FILE))
      .whereIn(
        'hash',
        files.map(({ hash }) => hash)
      )
      .whereNotIn('id', ids)
      .pluck('hash')
  );
  return files.filter(({ hash }) => !stillUsed.includes(hash));
}

export const deleteWithFormats = (file: StoredFile): Promise<unknown> =>
  Promise.all([file, ...formatsOf(file).map(([, format]) => format)].map(deleteObject));

export async function deleteContents(organization: string, ids: number[]): Promise<void> {
  for (const file of await withOwnContents(organization, ids)) {
    try {
      await deleteWithFormats(file);
    } catch (error) {
      host().log.error(`[tenancy] The upload provider did not delete ${file.hash}: ${error}`);
      throw refusal(
        'STORAGE_FAILED',
        `The storage did not delete the file "${file.name}". The organization stays closed. See the server’s log for the cause, and purge again.`
      );
    }
  }
}

/**
 * The files whose contents stay in the storage, because another app serves them after a `detach`.
 * The `kept` files are not included.
 */
export async function filesServedElsewhere(
  { id, documentId }: Organization,
  kept: number[]
): Promise<number[]> {
  const [type, last] = [scopedType(FILE), await lastSharedFile(documentId)];
  if (!type || last === 0) return [];
  const staying = new Set(kept);
  return (await run<number[]>(rowsOf(type, id).where('id', '<=', last).pluck('id'))).filter(
    (file) => !staying.has(file)
  );
}

/**
 * The URLs of files that a purge cannot delete, because Strapi can only delete from the provider
 * that it is configured with.
 */
export async function filesOfOtherProviders(
  organization: number,
  kept: number[]
): Promise<string[]> {
  const type = scopedType(FILE);
  if (!type) return [];
  const files = await run<Array<{ id: number; url: string }>>(
    rowsOf(type, organization)
      .whereNot('provider', currentProvider())
      .orderBy('id')
      .select('id', 'url')
  );
  const staying = new Set(kept);
  return files.filter(({ id }) => !staying.has(id)).map(({ url }) => url);
}

/** The organization's files that a purge leaves, because something outside it uses them. */
export async function filesToKeep(organization: number): Promise<number[]> {
  const type = scopedType(FILE);
  return type ? usedOutside(organization, await run(rowsOf(type, organization).pluck('id'))) : [];
}

/** Makes the files of `filesToKeep` ownerless, so that the purge does not delete them. */
export async function releaseKeptFiles(organization: number): Promise<void> {
  const type = scopedType(FILE);
  if (!type) return;
  const { table, sourceColumn } = ownerLink(type);
  for (const ids of batches(await filesToKeep(organization))) {
    await atomically(async () => {
      await lockExclusively([organization]);
      await withhold(ids);
      await liftFiles(ids);
      await run(from(table).whereIn(sourceColumn, ids).delete());
      await storeOwners(
        type,
        ids.map((id) => ({ id, to: NO_OWNER }))
      );
    });
  }
}
