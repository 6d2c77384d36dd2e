import { MAX_TREE_DEPTH } from '../../../common/limits';
import { idsByModel, type RowKey } from '../../../common/rows';
import { isMedia } from '../../../common/uids';
import { forgetAccess } from '../../../core/context/current-access';
import { settleOwnersOf } from '../../../core/ownership/organization-rows';
import { deleteRows } from '../../../strapi/database/delete-rows';
import { lockExclusively } from '../../../strapi/database/locks/organizations';
import { afterCommit } from '../../../strapi/database/transactions';
import { refusal } from '../../../strapi/host/errors';
import type { ImportReport } from '../../../types';
import { forgetTally } from '../../media/uploads/storage-tally';
import { emit } from '../../organizations/events';
import { findOrganization, parentsIn } from '../../organizations/groups';
import { inventoryOf } from '../../organizations/inventory';
import { countGroups } from '../../organizations/quotas';
import { treeFaults } from '../../organizations/tree-faults';
import { allOrNothing, findingsOf, loadContent, openArchive, settleContent } from '../import';
import { numberFolders } from '../import/folders';
import type { Load, LoadOptions } from '../import/load';
import { validOrganization } from '../import/organization';
import { contains } from '../reader/ids';
import { requireWhole } from '../reader/selection';
import { changesBetween, takeFingerprints } from './changes';
import { clearUpdated, removeRows } from './clear';
import {
  deleteOutdated,
  filesThatDiffer,
  type FileSwap,
  planFiles,
  removeSurplusMedia,
} from './files';
import { linkChooser, linkNewlyPublished } from './links';
import { freeUniqueValues, takeRows } from './rows';
import { linksStay } from './rules';
import { watchSubmissions } from './submissions';
import { planSwap, type Swap } from './swap';
import { watchKeptTexts } from './texts';

async function organizationToReplace({ manifest }: Load): Promise<number> {
  const { documentId, slug } = manifest.organization;
  if (manifest.partial) {
    throw refusal(
      'INVALID_INPUT',
      'This archive is an owner’s download, and lacks what they may not read. Nothing was changed. To replace content, use an archive that export wrote.'
    );
  }
  const found = await findOrganization({ documentId });
  if (found) return found.id;
  throw refusal(
    'NOT_FOUND',
    `The archive’s organization "${slug}" (${documentId}) is not in this app. Nothing was changed. Import it without replace (--replace).`
  );
}

/** New groups are added below groups that may have moved since the other app got its copy. */
async function assertTreeFits(organization: number): Promise<void> {
  const { looping, tooDeep } = treeFaults(await parentsIn(organization));
  if (looping.length + tooDeep.length === 0) return;
  throw refusal(
    'LIMIT_REACHED',
    `With the archive’s new groups, the tree of groups would be more than ${MAX_TREE_DEPTH} levels deep. Nothing was changed. Move them up, and export again.`,
    { limit: 'depth', max: MAX_TREE_DEPTH }
  );
}

async function swapContent(swap: Swap, files: FileSwap, file: string): Promise<void> {
  const { load, organization } = swap;
  const settleSubmissions = await watchSubmissions(swap);
  // Media go last, because only then is it known which files are still in use.
  for (const [uid, ids] of swap.surplus) if (!isMedia(uid)) await removeRows(swap, uid, ids);
  await clearUpdated(swap);
  await freeUniqueValues(swap);
  const updateKeptTexts = await watchKeptTexts(files);

  const unwanted: RowKey[] = [];
  load.replacing = {
    groups: await countGroups(organization),
    sameFiles: files.same,
    takeRows: (uid, rows) => takeRows(swap, files, uid, rows),
    takeLinks: linkChooser(swap, unwanted),
    hasArchivedLinks: (relation, uid, id) =>
      contains(load.updated, uid, id) && !linksStay(load.manifest, relation),
  };
  await loadContent(load, file);
  for (const { uid, ids } of idsByModel(unwanted)) await deleteRows(uid, ids);
  await linkNewlyPublished(swap);
  await updateKeptTexts();
  await assertTreeFits(organization);
  await settleContent(load, organization);
  await settleSubmissions();
  await removeSurplusMedia(swap, files);
  await numberFolders(load);
  await forgetTally(organization);
}

/**
 * Gives an organization the entries and files of its archive, in one transaction. Its writes wait
 * meanwhile, and its reads see the old content until the commit.
 */
export async function replaceOrganization(
  file: string,
  options: LoadOptions
): Promise<ImportReport> {
  const load = await openArchive(file, { ...options, members: false });
  const id = await organizationToReplace(load);
  const differing = await filesThatDiffer(load, file, id);

  const { swap, files, report } = await allOrNothing(load, async () => {
    await lockExclusively([id]);
    await requireWhole(load.manifest.organization.documentId);
    await settleOwnersOf(id);
    const swap = await planSwap(load, file, id);
    const files = await planFiles(swap, differing);
    const before = await takeFingerprints(swap);
    await swapContent(swap, files, file);
    const changes = changesBetween(swap, before, await takeFingerprints(swap));

    const organization = await validOrganization(id);
    const { documentId, name, slug, state } = organization;
    await emit('organization.update', {
      organization: { documentId, name, slug, state: state || 'active' },
      replaced: true,
    });
    forgetAccess();
    const report = { ...(await inventoryOf(organization)), ...findingsOf(load), changes };
    return { swap, files, report };
  });

  let deleting: Promise<void> | undefined;
  // Inside a transaction of the caller's, the commit is still to come.
  if (!load.dryRun) await afterCommit(() => void (deleting = deleteOutdated(swap, files)));
  await deleting;
  return report;
}
