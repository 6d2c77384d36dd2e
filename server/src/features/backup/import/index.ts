import { isDeepStrictEqual } from 'node:util';

import { forgetReach } from '../../../core/context/reach';
import { type ArchivedDomain, contentsAddress, isPartName, MANIFEST } from '../archive/format';
import { FILE, FOLDER, ORGANIZATION } from '../../../common/uids';
import { lockApp, lockImports } from '../../../strapi/database/locks/turns';
import { rehearseIf } from '../../../strapi/database/rehearsal';
import { atomically } from '../../../strapi/database/transactions';
import type { ImportReport } from '../../../types';
import { inventoryOf } from '../../organizations/inventory';
import { damaged, readArchive } from '../archive/file';
import { assertSameSchema } from '../archive/schemas';
import { importDomains } from './domains';
import { importMembers } from './members';
import { mendComponents } from '../mend';
import { deleteStored, importContents } from './files';
import { numberFolders } from './folders';
import { importLinks } from './links';
import { createdIds, type Load, type LoadOptions, startLoad } from './load';
import { assertHasRoom, openOrganization } from './organization';
import { importOwners } from './owners';
import { readManifest, readPart, verifiedManifest } from '../archive/read';
import { importRows } from './rows';

/** Gives the domains, which have to wait for the app's lock. */
async function loadEntries(load: Load, file: string): Promise<ArchivedDomain[]> {
  let domains: ArchivedDomain[] = [];
  for await (const entry of readArchive(file)) {
    const address = contentsAddress(entry.name);
    if (entry.name === MANIFEST) {
      if (!isDeepStrictEqual(await readManifest(entry), load.manifest))
        throw damaged('it changed while it was read');
    } else if (address) {
      await importContents(load, address, entry);
    } else if (isPartName(entry.name)) {
      const part = await readPart(entry);
      if (part.kind === 'rows') await importRows(load, part);
      else if (part.kind === 'links') await importLinks(load, part);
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

async function loadAll(load: Load, file: string): Promise<ImportReport> {
  await assertHasRoom(load);
  const domains = await loadEntries(load, file);
  const id = onlyOrganization(load);
  await importOwners(load, id);
  await mendComponents((uid) => load.ids.get(uid) ?? []);
  const inventory = await inventoryOf({ id, ...load.manifest.organization });

  // As late as possible, since every tenant's new folders and slugs wait for this lock.
  await lockApp();
  const { documentId, name, slug } = await openOrganization(load, id);
  await numberFolders(load);
  const skippedDomains = load.copy
    ? domains.map(({ hostname }) => hostname)
    : await importDomains(documentId, domains);
  forgetReach();
  return {
    ...inventory,
    organization: { documentId, name, slug },
    files: createdIds(load, FILE).length,
    folders: createdIds(load, FOLDER).length,
    unmatched: [...load.unmatched.values()],
    conflicts: [...load.conflicts.values()],
    unknownLocales: [...load.unknownLocales],
    lostLinks: load.lostLinks,
    skippedDomains,
    dryRun: load.dryRun,
  };
}

/** One transaction, with `finish`, so that no request ever sees a part of the organization. */
export async function importOrganization(
  file: string,
  options: LoadOptions,
  finish?: (report: ImportReport) => Promise<void>
): Promise<ImportReport> {
  const manifest = await verifiedManifest(file, options.onProgress);
  assertSameSchema(manifest, options.allowAdditions);
  const load = startLoad(manifest, options);
  const undoStorage = async (error: unknown): Promise<never> => {
    await deleteStored(load);
    throw error;
  };
  return rehearseIf(load.dryRun, () =>
    atomically(async () => {
      await lockImports();
      // Before the lock is given up, since the next import may store files under the same names.
      return loadAll(load, file)
        .then(async (report) => {
          await finish?.(report);
          return report;
        })
        .catch(undoStorage);
    })
  ).catch(undoStorage);
}
