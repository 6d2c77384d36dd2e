import { randomUUID } from 'node:crypto';

import { unique } from '../../../common/collections';
import { FILE, FOLDER, GROUP, isMedia, ORGANIZATION } from '../../../common/uids';
import { scopedType } from '../../../core/plan/registry';
import { ORGANIZATION_COLUMN } from '../../../strapi/database/owner-columns';
import { tableOf } from '../../../strapi/database/sql';
import {
  insertRows,
  storing,
  valueColumnsOf,
  type Values,
} from '../../../strapi/database/table-rows';
import { refusal } from '../../../strapi/host/errors';
import { isComponent, schemaOf } from '../../../strapi/host/host';
import { isPlatformField } from '../../organizations/platform-fields';
import { damaged } from '../archive/file';
import { type ArchivedRow, type PartOf } from '../archive/format';
import { restoreOrphans, restoreRefusedFiles } from '../archive/marks';
import { rowsWhere } from '../reader/lookups';
import { isShared, withCopiedIds } from './document-ids';
import { placeFile, takeBackFiles, takenHashes, withOwnHost, withRenamedFiles } from './files';
import { createdIds, idAt, type Load, newDocumentId, wasWritten } from './load';
import { checkLocales } from './locales';
import { valueOf } from './values';

interface Existing {
  id: number;
  documentId: string;
  organization?: number | null;
}

const alreadyHere = (uid: string, documentId: string): Error =>
  refusal(
    'ALREADY_EXISTS',
    `The entry ${documentId} of ${uid} is in this app already, outside the organization. Nothing was changed. Delete it, or import with copy (--copy) to give every entry a new documentId.`,
    { contentType: uid, documentId }
  );

/** By documentId, the rows that existed before the import and share a documentId with `rows`. */
async function findExisting(
  load: Load,
  uid: string,
  rows: ArchivedRow[]
): Promise<Map<string, Existing>> {
  const columns = {
    id: 'id',
    documentId: 'document_id',
    ...(scopedType(uid) && { organization: ORGANIZATION_COLUMN }),
  };
  const wanted = unique(rows.flatMap(({ documentId }) => documentId ?? []));
  const found = await storing(uid, rowsWhere<Existing>(uid, 'document_id', wanted, columns));
  // An earlier part may have brought another version of the same document. Media have only one.
  const older = found.filter(({ id }) => isMedia(uid) || !wasWritten(load, uid, id));
  // MySQL treats documentIds as equal if they differ only in letter case or accents.
  const lookalike = older.find(({ documentId }) => !wanted.includes(documentId));
  if (lookalike && !load.copy) throw alreadyHere(uid, lookalike.documentId);
  return new Map(older.map((row) => [row.documentId, row]));
}

export function columnValues(load: Load, uid: string, rows: ArchivedRow[]): Values[] {
  const columns = valueColumnsOf(uid);
  return rows.map((row) => {
    const values: Values = {};
    for (const column of columns) {
      const value = valueOf(uid, row, column);
      values[column.column] =
        uid === FILE
          ? value
          : withCopiedIds(load, withRenamedFiles(load, withOwnHost(load, value)));
    }
    return values;
  });
}

/**
 * The organization's values that a copy resets. For example, a copy of a library must not be a
 * library, or every entry would be offered twice.
 */
function notCopied({ copy, template }: Load): object {
  if (!template) return copy ? { library: null, isTemplate: null } : {};
  const attributes = Object.entries(schemaOf(ORGANIZATION)?.attributes ?? {});
  const own = attributes.filter(([name, { unique }]) => unique || isPlatformField(name));
  return {
    ...Object.fromEntries(own.map(([name, { default: usual }]) => [name, usual ?? null])),
    state: 'active',
  };
}

/** Values that are unique across tenants stay empty here. The import locks and sets them last. */
function prepare(load: Load, uid: string, row: ArchivedRow, taken: Set<string>): ArchivedRow {
  if (uid === ORGANIZATION)
    return { ...row, ...notCopied(load), name: load.name ?? row.name, slug: null };
  if (uid === FOLDER) return { ...row, pathId: null, path: null };
  return uid === FILE ? placeFile(load, row, taken) : row;
}

/** Returns the row to insert, or the id of an existing file or folder to reuse in its place. */
function identify(
  load: Load,
  uid: string,
  row: ArchivedRow,
  existing: Existing | undefined
): ArchivedRow | number {
  const shared = isShared(uid, row);
  if (existing && shared && !existing.organization && !load.template) return existing.id;
  if (existing && uid === FILE && !existing.organization && !load.copy) return existing.id;
  if (existing && !shared && !load.copy) throw alreadyHere(uid, existing.documentId);
  if (row.documentId && !existing && !load.copy) return row;
  return { ...row, documentId: newDocumentId(load, row.documentId ?? randomUUID()) };
}

export async function restoreMarks(
  load: Load,
  uid: string,
  ids: number[],
  rows: ArchivedRow[]
): Promise<void> {
  await restoreRefusedFiles(uid, ids, rows, load.renamed);
  await restoreOrphans(uid, ids, rows, (position) => idAt(load, GROUP, position));
}

export async function importRows(load: Load, { model: uid, items }: PartOf<'rows'>): Promise<void> {
  if (!Object.hasOwn(load.manifest.models, uid))
    throw damaged(`it has entries of ${uid}, which its manifest does not list`);
  const { rows: total, localized } = load.manifest.models[uid];
  if (localized) await checkLocales(load, uid, items);

  const inPlace = (await load.replacing?.takeRows(uid, items)) ?? [];
  const existing = isComponent(uid) ? undefined : await findExisting(load, uid, items);
  const planned = items.map(
    (row, at) =>
      inPlace[at] ?? (existing ? identify(load, uid, row, existing.get(row.documentId ?? '')) : row)
  );
  const taken = await takenHashes(uid === FILE ? items : []);
  const rows = planned.flatMap((row) =>
    typeof row === 'number' ? [] : [prepare(load, uid, row, taken)]
  );
  const inserted = await insertRows(uid, columnValues(load, uid, rows));
  await restoreMarks(load, uid, inserted, rows);
  const isOwn = (at: number): boolean =>
    uid === FILE && !isShared(uid, items[at]) && inPlace[at] === undefined;
  await takeBackFiles(
    load,
    planned.flatMap((row, at) => (typeof row === 'number' && isOwn(at) ? row : []))
  );
  await load.noteGrowth(tableOf(uid), rows.length);

  const [ids, created] = [load.ids.get(uid) ?? [], createdIds(load, uid)];
  created.push(...inserted);
  load.created.set(uid, created);
  const reused = load.reused.get(uid) ?? new Set();
  load.ids.set(uid, ids);
  load.reused.set(uid, reused);
  for (const row of planned) {
    if (typeof row === 'number' && !wasWritten(load, uid, row)) reused.add(row);
    ids.push(typeof row === 'number' ? row : (inserted.shift() as number));
  }
  load.onProgress({ task: uid, done: ids.length, total });
}
