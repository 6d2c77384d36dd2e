import { batches } from '../../common/collections';
import { storageFolderOf } from '../../common/storage-folders';
import { FILE, GROUP, ORGANIZATION } from '../../common/uids';
import { parse } from '../../core/api/input';
import type { Report } from '../../core/api/long-work';
import { bypass } from '../../core/context/bypass';
import { currentAccess, forgetAccess } from '../../core/context/current-access';
import { rowsOf, settleOwnersOf } from '../../core/ownership/organization-rows';
import { scopedType, scopedTypes } from '../../core/plan/registry';
import type { ScopedType } from '../../core/plan/scoped-types';
import { assertPlatform } from '../../core/policy/authorize';
import { removeEmptyFolder } from '../../strapi/app/stored-files';
import { deleteAttachments, deleteRows, deleteTraces } from '../../strapi/database/delete-rows';
import { lockExclusively } from '../../strapi/database/locks/organizations';
import { documentIdsOf, pagesOf, type RowRef } from '../../strapi/database/pages';
import { countOf, run } from '../../strapi/database/sql';
import { replaceTextFiles } from '../../strapi/database/text-files';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import type { Organization, PurgeInput, PurgeReport } from '../../types';
import { sharedFilesOf } from '../media/ownership/shared-files';
import { groupsIn } from '../organizations/groups';
import { inventoryOf } from '../organizations/inventory';
import { assertNoLibraryLinks, describeLibraryLinks, linksToLibrary } from '../sharing/in-use';
import { accountsOnlyIn, deleteAccounts, lockAccountsOnlyIn } from './accounts';
import {
  deleteContents,
  filesOfOtherProviders,
  filesServedElsewhere,
  filesToKeep,
  releaseKeptFiles,
} from './files';
import { purgeInput } from './inputs';
import { markForPurge } from './marks';
import { requirePurgeable } from './permission';

async function close({ id, documentId }: Organization): Promise<void> {
  await markForPurge(documentId);
  await host()
    .db.query(ORGANIZATION)
    .updateMany({ where: { id }, data: { state: 'inactive' } });
}

export async function forgetTexts(uid: string, ids: number[]): Promise<void> {
  if (scopedType(FILE)) for (const batch of batches(ids)) await replaceTextFiles(uid, batch, []);
}

/** Deletes rows of a scoped type with their components, links and records of file URLs. */
export async function deleteVersions(uid: string, ids: number[]): Promise<void> {
  await deleteRows(uid, ids);
  await forgetTexts(uid, ids);
}

/**
 * Deletes all versions of each document together, because a version that stayed behind might lose
 * the link that leads to its owning group.
 */
async function deleteDocuments(
  type: ScopedType,
  { id: organization, documentId }: Organization,
  page: RowRef[]
): Promise<number> {
  const named = page.map(({ id }) => id);
  // Delete the contents before the rows. If this fails, the rows let the next run try again.
  if (type.uid === FILE) await deleteContents(documentId, named);
  return atomically(async () => {
    await lockExclusively([organization]);
    const rows = await run<RowRef[]>(
      rowsOf(type, organization)
        .select({ id: 'id', documentId: 'document_id' })
        .where((either) =>
          either.whereIn('document_id', documentIdsOf(page)).orWhereIn('id', named)
        )
    );
    const ids = rows.map(({ id }) => id);
    await deleteVersions(type.uid, ids);
    await deleteTraces(type.uid, documentIdsOf(rows));
    return rows.length;
  });
}

/** Deletes dependants before their parents, so that every remaining entry has an owning group. */
async function deleteContent(organization: Organization, report: Report): Promise<void> {
  await releaseKeptFiles(organization.id);
  for (const type of scopedTypes().reverse()) {
    const total = await countOf(rowsOf(type, organization.id));
    let done = 0;
    for await (const page of pagesOf(rowsOf(type, organization.id))) {
      done += await deleteDocuments(type, organization, page);
      report({ task: type.uid, done, total });
    }
  }
}

/** Uses `db.query`, so that the plugin also deletes its own records and emits the events. */
async function deleteGroupsAndOrganization(id: number): Promise<void> {
  const { db } = host();
  const groups = (await groupsIn(id)).map((group) => group.id);
  for (const batch of batches(groups)) await deleteAttachments(GROUP, batch);
  if (groups.length > 0) await db.query(GROUP).deleteMany({ where: { id: groups } });
  await deleteAttachments(ORGANIZATION, [id]);
  await db.query(ORGANIZATION).deleteMany({ where: { id } });
}

async function describe(organization: Organization, dryRun: boolean): Promise<PurgeReport> {
  const inventory = await inventoryOf(organization);
  const kept = await filesToKeep(organization.id);
  const served = await filesServedElsewhere(organization, kept);
  return {
    ...inventory,
    files: inventory.files - kept.length,
    ...(served.length > 0 && { filesServedElsewhere: served.length }),
    keptFiles: kept.length,
    sharedFiles: (await sharedFilesOf(organization.id)).size,
    filesLeftInStorage: await filesOfOtherProviders(organization.id, [...kept, ...served]),
    dryRun,
  };
}

export async function purge(input: PurgeInput): Promise<PurgeReport> {
  const { confirm, accounts, dryRun, onProgress, ...named } = parse(purgeInput, input);
  // An account is its holder's, so an owner must not be able to delete it by inviting them first.
  if (accounts) assertPlatform(await currentAccess(), 'delete the members’ accounts');
  const { id } = await requirePurgeable(named.organization);
  const organization = await atomically(async () => {
    if (!dryRun) await lockExclusively([id]);
    // The caller's role, the state or the slug may have changed while this waited for the lock.
    forgetAccess();
    const current = await requirePurgeable(named.organization);
    if (confirm !== undefined && confirm !== current.slug) {
      throw refusal(
        'CONFIRMATION_REQUIRED',
        `This deletes the organization with all that it owns, for good. To go ahead, give its slug, "${current.slug}", as "confirm".`
      );
    }
    if (!dryRun) await assertNoLibraryLinks(await linksToLibrary(id));
    if (!dryRun) await bypass('authorized operation', () => close(current));
    return current;
  });

  const { platform } = await currentAccess();
  // Only the platform has access to an inactive organization, so an owner needs this bypass.
  return bypass('authorized operation', async () => {
    if (dryRun) {
      const libraryUses = await describeLibraryLinks(await linksToLibrary(id), platform);
      return {
        ...(await describe(organization, true)),
        ...(libraryUses.length > 0 && { libraryUses }),
        ...(accounts && { accounts: await accountsOnlyIn(id) }),
      };
    }
    await settleOwnersOf(id);
    const report = await describe(organization, false);
    await deleteContent(organization, onProgress);
    await atomically(async () => {
      await lockExclusively([id]);
      // Requests that began before the deactivation, or platform code, may have added entries.
      await deleteContent(organization, onProgress);
      if (accounts) report.accounts = await lockAccountsOnlyIn(id);
      await deleteGroupsAndOrganization(id);
      await deleteAccounts(report.accounts ?? [], onProgress);
    });
    await removeEmptyFolder(storageFolderOf(organization.documentId));
    return report;
  });
}
