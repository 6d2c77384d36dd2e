import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { FILE, FOLDER, GROUP } from '../../../common/uids';
import type { Report } from '../../../core/api/long-work';
import { settleOwnersOf } from '../../../core/ownership/organization-rows';
import { inSnapshot } from '../../../strapi/database/snapshot';
import { readValues, type Values } from '../../../strapi/database/table-rows';
import type { ExportReport, Inventory, Organization } from '../../../types';
import { requireOrganization } from '../../organizations/groups';
import { inventoryOf } from '../../organizations/inventory';
import { assertNotBeingPurged } from '../../purge/marks';
import { type AddEntry, jsonEntry, writeArchive } from '../archive/file';
import {
  type ArchivedRow,
  FORMAT,
  FORMAT_VERSION,
  MANIFEST,
  type Manifest,
  MAX_PART_ITEMS,
  PART_BYTES,
} from '../archive/format';
import { withMarks } from '../archive/marks';
import { partWriter, type WritePart } from '../archive/part-writer';
import { descriptionOf } from '../archive/schemas';
import { positionOf } from '../reader/ids';
import { select, type Selection } from '../reader/selection';
import { exportContents, noteFiles, portableFile } from './files';
import { exportLinks } from './links';
import { exportDomains, exportMembers } from './records';

const FIRST_PAGE_SIZE = 10;

interface Job {
  organization: Organization;
  add: AddEntry;
  /** A folder for temporary files. */
  scratch: string;
  report: Report;
  asTemplate?: boolean;
}

interface ExportOptions extends Pick<Job, 'asTemplate'> {
  file: string;
  dryRun: boolean;
  onProgress: Report;
}

type Findings = Omit<ExportReport, 'file' | 'bytes' | 'dryRun' | 'missingFiles'>;

function manifestOf({ organization }: Inventory, { rows }: Selection): Manifest {
  const models = [...rows].map(([uid, ids]) => [uid, { rows: ids.length, ...descriptionOf(uid) }]);
  return {
    format: FORMAT,
    version: FORMAT_VERSION,
    createdAt: new Date().toISOString(),
    organization,
    models: Object.fromEntries(models),
  };
}

function portable(uid: string, row: Values, shared: boolean): ArchivedRow {
  if (uid === FILE) return portableFile(row, shared);
  // Folders are numbered across all tenants.
  return uid === FOLDER ? { ...row, pathId: undefined, path: undefined } : row;
}

async function exportRows(job: Job, selection: Selection, write: WritePart): Promise<void> {
  for (const [uid, ids] of selection.rows) {
    for (let done = 0, size = FIRST_PAGE_SIZE; done < ids.length;) {
      const page = ids.slice(done, done + size);
      const rows = await readValues(uid, page);
      if (uid === FILE) await noteFiles(job.scratch, rows);
      const items = rows.map((row, at) => portable(uid, row, selection.sharedFiles.has(page[at])));
      const bytes = await write({
        kind: 'rows',
        model: uid,
        items: await withMarks(uid, page, items, (id) => positionOf(selection.rows.get(GROUP), id)),
      });
      job.report({ task: uid, done: (done += page.length), total: ids.length });
      // Large entries are read a few at a time.
      size = Math.min(MAX_PART_ITEMS, Math.ceil((page.length * PART_BYTES) / bytes));
    }
  }
}

async function exportData(job: Job): Promise<Findings> {
  const { organization, add, report } = job;
  const write = partWriter(add);
  const inventory = await inventoryOf(organization);
  const selection = await select(organization.id, job.asTemplate);
  await add(jsonEntry(MANIFEST, JSON.stringify(manifestOf(inventory, selection), null, 2)));
  await exportRows(job, selection, write);
  const lostLinks = await exportLinks(selection, write, report);
  await exportMembers(organization.id, selection, write, lostLinks);
  await exportDomains(organization.documentId, write);
  const files = selection.rows.get(FILE)?.length ?? 0;
  return { ...inventory, files, sharedFiles: selection.sharedFiles.size, lostLinks };
}

/** Refuses an organization of which a purge may have taken a part. */
async function requireWhole(documentId: string): Promise<Organization> {
  await assertNotBeingPurged(documentId);
  return requireOrganization(documentId);
}

export async function exportOrganization(
  documentId: string,
  { file, dryRun, onProgress: report, asTemplate }: ExportOptions
): Promise<ExportReport> {
  const organization = await requireWhole(documentId);
  if (!dryRun) await settleOwnersOf(organization.id);
  const scratch = await mkdtemp(join(tmpdir(), 'tenancy-export-'));
  const job = { organization, scratch, report, asTemplate };
  try {
    if (dryRun) {
      const add = async (): Promise<void> => undefined;
      const findings = await inSnapshot(() => exportData({ ...job, add }));
      return { ...findings, missingFiles: [], file, bytes: 0, dryRun };
    }
    const { result, bytes } = await writeArchive(file, async (add) => {
      const findings = await inSnapshot(() => exportData({ ...job, add }));
      const missingFiles = await exportContents(scratch, findings.files, add, report);
      await requireWhole(documentId);
      return { ...findings, missingFiles };
    });
    return { ...result, file, bytes, dryRun };
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
