import { isDeepStrictEqual } from 'node:util';

import { FILE, FOLDER, ORGANIZATION } from '../../../common/uids';
import { forgetAccess } from '../../../core/context/current-access';
import { dryRunIf } from '../../../strapi/database/dry-run';
import { lockValues } from '../../../strapi/database/locks/values';
import { atomically } from '../../../strapi/database/transactions';
import type { ImportReport, Inventory } from '../../../types';
import { inventoryOf } from '../../organizations/inventory';
import { damaged, readArchive } from '../archive/file';
import { type ArchivedDomain, isPartName, MANIFEST, parseContentsName } from '../archive/format';
import { readManifest, readPart, verifiedManifest } from '../archive/read';
import { assertSameSchema } from '../archive/schemas';
import { mendComponents } from '../mend';
import { noteCopiedDocuments } from './document-ids';
import { importDomains } from './domains';
import { deleteStored, importContents } from './files';
import { numberFolders, numberFoldersForNow } from './folders';
import { importLinks } from './links';
import { createdIds, type Load, type LoadOptions, startLoad } from './load';
import { importMembers } from './members';
import { assertIdentifiersAreFree, openOrganization } from './organization';
import { importOwners } from './owners';
import { importRecords } from './records';
import { importRows } from './rows';

/**
 * Imports everything but the domains, and returns those. They are imported last, because their host
 * names must be locked.
 */
async function loadEntries(load: Load, file: string): Promise<ArchivedDomain[]> {
  let domains: ArchivedDomain[] = [];
  for await (const entry of readArchive(file)) {
    const ref = parseContentsName(entry.name);
    if (entry.name === MANIFEST) {
      if (!isDeepStrictEqual(await readManifest(entry), load.manifest))
        throw damaged('it changed while it was read');
    } else if (ref) {
      await importContents(load, ref, entry);
    } else if (isPartName(entry.name)) {
      const part = await readPart(entry);
      if (part.kind === 'rows') await importRows(load, part);
      else if (part.kind === 'links') await importLinks(load, part);
      else if (part.kind === 'records') await importRecords(load, part);
      else if (part.kind === 'members') await importMembers(load, load.members ? part.items : []);
      else domains = part.items;
    } else {
      throw damaged(`${JSON.stringify(entry.name)} does not belong in it`);
    }
  }
  return domains;
}

function onlyOrganization({ manifest, ids }: Load): number {
  for (const [uid, { rows }] of Object.entries(manifest.models)) {
    if (ids.get(uid)?.length !== rows) throw damaged(`it should hold ${rows} rows of ${uid}`);
  }
  const [id, ...others] = ids.get(ORGANIZATION) ?? [];
  if (id === undefined || others.length > 0) throw damaged('it must hold exactly one organization');
  return id;
}

/** Stores the archive's rows, links and files. Returns the organization's id, and its domains. */
export async function loadContent(
  load: Load,
  file: string
): Promise<{ id: number; domains: ArchivedDomain[] }> {
  const domains = await loadEntries(load, file);
  return { id: onlyOrganization(load), domains };
}

export async function settleContent(load: Load, organization: number): Promise<void> {
  await importOwners(load, organization);
  await mendComponents((uid) => load.ids.get(uid) ?? []);
}

export const findingsOf = (load: Load): Omit<ImportReport, keyof Inventory> => ({
  unmatched: [...load.unmatched.values()],
  conflicts: [...load.conflicts.values()],
  unknownLocales: [...load.unknownLocales],
  lostLinks: load.lostLinks,
  skippedDomains: [],
  dryRun: load.dryRun,
});

async function loadAll(load: Load, file: string): Promise<ImportReport> {
  await assertIdentifiersAreFree(load);
  const { id, domains } = await loadContent(load, file);
  await settleContent(load, id);
  const inventory = await inventoryOf({ id, ...load.manifest.organization });

  // The slug and the host names are locked last, because other tenants may want them too.
  const { documentId, name, slug } = await openOrganization(load, id);

  const skippedDomains = load.copy
    ? domains.map(({ hostname }) => hostname)
    : await importDomains(documentId, domains);
  forgetAccess();
  return {
    ...inventory,
    organization: { documentId, name, slug },
    files: createdIds(load, FILE).length,
    folders: createdIds(load, FOLDER).length,
    ...findingsOf(load),
    skippedDomains,
  };
}

/** No organization has this id, so the import lock cannot collide with a tenant's lock. */
const NO_ORGANIZATION = -1;

/**
 * An import keeps the documentIds and file names of its archive if they are free, but cannot see
 * what a concurrent import has taken. So imports run one at a time. A template's copy keeps
 * neither, and needs no lock.
 */
const lockImports = ({ template }: Load): Promise<boolean> =>
  lockValues(NO_ORGANIZATION, template ? [] : ['import']);

/** Checks the whole archive and its schema, and writes nothing. */
export async function openArchive(file: string, options: LoadOptions): Promise<Load> {
  const manifest = await verifiedManifest(file, options.onProgress);
  assertSameSchema(manifest, options.allowAdditions || manifest.partial === true);
  return startLoad(manifest, options);
}

/** Runs `work` in one transaction. If that fails, the files that it has stored are deleted. */
export function allOrNothing<R>(load: Load, work: () => Promise<R>): Promise<R> {
  const undoStorage = async (error: unknown): Promise<never> => {
    await deleteStored(load);
    throw error;
  };
  const write = (): Promise<R> => lockImports(load).then(work).catch(undoStorage);
  // Stored files are deleted before the lock is released, because the next import may use the same
  // names. The second catch handles a failed commit.
  return dryRunIf(load.dryRun, () => atomically(write)).catch(undoStorage);
}

/** The import and `finish` run in one transaction, so no request sees a partial organization. */
export async function importOrganization(
  file: string,
  options: LoadOptions,
  finish?: (report: ImportReport) => Promise<void>
): Promise<ImportReport> {
  const load = await openArchive(file, options);
  if (load.copy) await noteCopiedDocuments(load, file);
  return allOrNothing(load, async () => {
    const report = await loadAll(load, file);
    if (finish) {
      await numberFoldersForNow(load);
      await finish(report);
    }
    await numberFolders(load);
    return report;
  });
}
