import { unique } from '../../common/collections';
import { currentAccess } from '../../core/context/current-access';
import { versionsOf } from '../../core/ownership/versions';
import { readOnlyReason } from '../../core/policy/authorize';
import type { Write } from '../../core/write/state';
import type { Afterwards, WriteSteps } from '../../core/write/steps';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import type { RelationWrite, Statement } from '../../strapi/patches/calls';
import { isSyncingLocales } from '../../strapi/patches/locales';
import { changedColumns, changedLinks } from './changed-fields';
import { happening, isRecorded, onlyLocale, recordDocuments, type WrittenRow } from './entries';
import { recordRow } from './insert';

// Writes of `db.query` and of the query builder that are no part of a Document Service action.

const isOwnAction = ({ uid, document }: Write): boolean =>
  !document && isRecorded(uid) && !isSyncingLocales();

/** The UPDATE of `db.query(…).update`, whose record waits for its relations. */
const updatedColumns = new WeakMap<Write, string[]>();

/** The INSERTs of `createMany`, which Strapi splits into batches. */
const inserts = new WeakMap<Write, Statement[]>();

async function matchingRows({ uid, type }: Write, { matching }: Statement): Promise<WrittenRow[]> {
  const documentId = 'document_id';
  if (!type) {
    const found = await matching<{ documentId: string }>({ documentId });
    return versionsOf(uid, unique(found.map((row) => row.documentId)));
  }
  const owner = { group: GROUP_COLUMN, organization: ORGANIZATION_COLUMN };
  const rows = await matching<WrittenRow>({ documentId, locale: 'locale', ...owner });
  // A bulk write skips the rows that the caller may only read, such as a library's.
  const access = await currentAccess();
  return rows.filter((row) => !readOnlyReason(type, access, row));
}

/** The rows have to be read first, because afterwards they are gone or may no longer match. */
async function watchStatement(write: Write, statement: Statement): Promise<Afterwards> {
  const fields = changedColumns(statement);
  const isUpdate = statement.type === 'update';
  // An increment has no data, so its field is unknown.
  if (isUpdate && fields.length === 0 && statement.data.length > 0) return undefined;
  const rows = await matchingRows(write, statement);
  return async (count) =>
    count !== 0 &&
    recordDocuments(happening(write.uid, statement.type as 'update' | 'delete', fields), rows);
}

async function recordInserts(write: Write): Promise<void> {
  const sent = (inserts.get(write) ?? []).flatMap(({ data }) => data);
  // On sending them, Strapi has renamed each row's keys to those of the columns.
  const rows = await versionsOf(write.uid, unique(sent.map((row) => String(row.document_id))));
  await recordDocuments(happening(write.uid, 'create'), rows);
}

async function recordSave(write: Write, { uid, id, creating, data }: RelationWrite): Promise<void> {
  const columns = updatedColumns.get(write) ?? [];
  const locale = onlyLocale([data.locale ?? write.stored?.locale]);
  if (creating) return recordRow(happening(uid, 'create'), { id, locale });
  const fields = unique([...columns, ...changedLinks(uid, { sent: data })]);
  if (fields.length > 0) await recordRow(happening(uid, 'update', fields), { id, locale });
}

export const querySteps: WriteSteps = {
  query(write) {
    if (write.query?.method !== 'createMany' || !isOwnAction(write)) return undefined;
    inserts.set(write, []);
    return Promise.resolve(() => recordInserts(write));
  },

  statement(statement, write) {
    if (!isOwnAction(write)) return undefined;
    if (statement.type === 'insert') inserts.get(write)?.push(statement);
    else if (write.query?.method === 'update') updatedColumns.set(write, changedColumns(statement));
    // A deleted group gets its record in deleted-groups.ts, and a deleted organization has no activity.
    else if (write.type || statement.type === 'update') return watchStatement(write, statement);
    return undefined;
  },

  relations(relations, _, write) {
    // `createMany` attaches each row to its group by a relation step of its own.
    if (!isOwnAction(write) || (relations.creating && !write.query)) return undefined;
    return Promise.resolve(() => recordSave(write, relations));
  },
};
