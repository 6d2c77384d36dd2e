import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import omitBy from 'lodash/omitBy.js';

import { FILE } from '../../../common/uids';
import type { Report } from '../../../core/api/long-work';
import { settleOwnersOf } from '../../../core/ownership/organization-rows';
import { serverUrl } from '../../../strapi/app/admin-url';
import { inSnapshot } from '../../../strapi/database/snapshot';
import type { ExportReport, Inventory, LostLinks, Organization } from '../../../types';
import { inventoryOf } from '../../organizations/inventory';
import { type AddEntry, jsonEntry, writeArchive } from '../archive/file';
import { FORMAT, FORMAT_VERSION, MANIFEST, type Manifest } from '../archive/format';
import { partWriter } from '../archive/part-writer';
import { descriptionOf } from '../archive/schemas';
import { copyRowsTo } from '../reader';
import { requireWhole, select, type Selection } from '../reader/selection';
import type { View } from '../reader/view';
import { toArchiveParts } from './destination';
import { exportContents } from './files';
import { exportDomains, exportMembers, exportRecords } from './records';

interface ExportOptions {
  file: string;
  dryRun: boolean;
  onProgress: Report;
  asTemplate?: boolean;
  view?: View;
}

type Findings = Omit<ExportReport, 'file' | 'bytes' | 'dryRun' | 'missingFiles'>;

function manifestOf({ organization }: Inventory, { rows }: Selection, view?: View): Manifest {
  const models = [...rows].map(([uid, ids]) => {
    const description = descriptionOf(uid);
    const attributes = omitBy(description.attributes, (_, name) => view?.hides(uid, name));
    return [uid, { rows: ids.length, ...description, attributes }];
  });
  return {
    format: FORMAT,
    version: FORMAT_VERSION,
    createdAt: new Date().toISOString(),
    organization,
    url: serverUrl() || undefined,
    partial: view && true,
    models: Object.fromEntries(models),
  };
}

/** Exports everything except the contents of files. */
export async function exportData(
  organization: Organization,
  { onProgress, asTemplate, view }: Omit<ExportOptions, 'file' | 'dryRun'>,
  add: AddEntry,
  scratch: string
): Promise<Findings> {
  const inventory = await inventoryOf(organization);
  const selection = await select(organization.id, { asTemplate, view });
  const write = partWriter(add);
  const lostLinks: LostLinks[] = [];
  await add(jsonEntry(MANIFEST, JSON.stringify(manifestOf(inventory, selection, view), null, 2)));
  await copyRowsTo(
    selection.rows,
    toArchiveParts(selection, write, scratch, lostLinks, view),
    onProgress
  );
  await exportRecords(organization.documentId, write, asTemplate || view !== undefined);
  await exportMembers(organization.id, selection, write, lostLinks);
  await exportDomains(organization.documentId, write);
  const [files, own] = [selection.rows, selection.owned].map((ids) => ids.get(FILE)?.length ?? 0);
  return { ...inventory, files, sharedFiles: files - own, lostLinks };
}

/** Calls `use` with a folder for temporary files, and deletes the folder afterwards. */
export async function withScratch<R>(use: (folder: string) => Promise<R>): Promise<R> {
  const folder = await mkdtemp(join(tmpdir(), 'tenancy-export-'));
  return use(folder).finally(() => rm(folder, { recursive: true, force: true }));
}

export async function exportOrganization(
  documentId: string,
  options: ExportOptions
): Promise<ExportReport> {
  const { file, dryRun, onProgress } = options;
  const organization = await requireWhole(documentId);
  if (!dryRun) await settleOwnersOf(organization.id);
  return withScratch(async (scratch) => {
    const read = (add: AddEntry): Promise<Findings> =>
      inSnapshot(() => exportData(organization, options, add, scratch));
    if (dryRun)
      return { ...(await read(async () => undefined)), missingFiles: [], file, bytes: 0, dryRun };
    const { result, bytes } = await writeArchive(file, async (add) => {
      const findings = await read(add);
      const missingFiles = await exportContents(scratch, findings.files, add, onProgress);
      await requireWhole(documentId);
      return { ...findings, missingFiles };
    });
    return { ...result, file, bytes, dryRun };
  });
}
