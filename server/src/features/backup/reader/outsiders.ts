import { isDocumentId } from '../../../common/ids';
import { keyOf, rowKeys } from '../../../common/rows';
import { ACCOUNT_KINDS, accountKindOf, FILE, FOLDER, GROUP } from '../../../common/uids';
import { type OwnedRow, ownersOf } from '../../../core/ownership/entry-owners';
import { isGoverned } from '../../../core/plan/models';
import { scopedType } from '../../../core/plan/registry';
import type { Relation } from '../../../strapi/database/relations';
import { contentTypeSchemas } from '../../../strapi/host/host';
import { libraryIds } from '../../sharing/libraries';
import { hasLibraryEntries } from '../../sharing/linkable';
import { isLibraryEntry } from '../../sharing/rules';
import { type Outsider, type Person, type SharedEntry, WITHHELD } from '../archive/format';
import { withExportableEmail } from './email-addresses';
import { rowsWhere } from './lookups';

// Outsiders are rows that an archive links to but does not contain: accounts, entries of shared
// types and library entries. Nothing else that another tenant owns may be referred to. The queries
// here are unscoped, because exports and imports run with platform access.

const isContentType = (uid: string): boolean => Object.hasOwn(contentTypeSchemas(), uid);

export const canBeOutside = (uid: string): boolean =>
  accountKindOf(uid) !== undefined ||
  (isContentType(uid) && !isGoverned(uid) && uid !== FILE && uid !== FOLDER);

async function libraryEntriesAmong<Row extends { id: number }>(
  uid: string,
  rows: Row[]
): Promise<Row[]> {
  const [libraries, owners] = [
    await libraryIds(),
    await ownersOf(
      rowKeys(
        uid,
        rows.map(({ id }) => id)
      )
    ),
  ];
  return rows.filter(({ id }) =>
    isLibraryEntry(scopedType(uid), owners.get(keyOf({ uid, id })) as OwnedRow, libraries)
  );
}

/** Whether a relation lists a group's members. An archive stores those separately, with roles. */
export const isMemberList = ({ uid, attribute }: Relation): boolean =>
  uid === GROUP && Object.values(ACCOUNT_KINDS).some((kind) => kind.attribute === attribute);

interface Version {
  id: number;
  documentId: string | null;
  locale: string | null;
  publishedAt: unknown;
}

export interface Account {
  id: number;
  documentId: string | null;
  email: string | null;
}

export const ACCOUNT = { id: 'id', documentId: 'document_id', email: 'email' };
const VERSION = {
  id: 'id',
  documentId: 'document_id',
  locale: 'locale',
  publishedAt: 'published_at',
};

export const personOf = ({ email, documentId }: Account): Person | undefined =>
  email || documentId ? { email: email || WITHHELD, documentId: documentId || null } : undefined;

const entryOf = ({ documentId, locale, publishedAt }: Version): SharedEntry | undefined =>
  documentId ? { documentId, locale: locale || null, published: publishedAt !== null } : undefined;

/**
 * Describes rows outside the archive by email address or documentId, keyed by id. `groups` are the
 * exported organization's. A row that does not exist has no key, and the value is undefined for a
 * row that the archive may not refer to.
 */
export async function nameOutsiders(
  uid: string,
  ids: number[],
  groups: number[] | undefined
): Promise<Map<number, Outsider | undefined>> {
  const read = <Row>(columns: Record<string, string>): Promise<Row[]> =>
    rowsWhere(uid, 'id', ids, columns);
  const kind = accountKindOf(uid);
  if (kind) {
    const allowed = await withExportableEmail(groups, kind, ids);
    const shown = (row: Account): Account => (allowed.has(row.id) ? row : { ...row, email: null });
    return new Map((await read<Account>(ACCOUNT)).map((row) => [row.id, personOf(shown(row))]));
  }
  if (canBeOutside(uid))
    return new Map((await read<Version>(VERSION)).map((row) => [row.id, entryOf(row)]));
  const rows = isContentType(uid) ? await read<Version>(VERSION) : [];
  const inLibrary = new Set(hasLibraryEntries(uid) ? await libraryEntriesAmong(uid, rows) : []);
  return new Map(rows.map((row) => [row.id, inLibrary.has(row) ? entryOf(row) : undefined]));
}

export async function findSharedEntries(
  uid: string,
  entries: SharedEntry[]
): Promise<Array<number | undefined>> {
  const documentIds = entries.map(({ documentId }) => documentId).filter(isDocumentId);
  const versions = await rowsWhere<Version>(uid, 'document_id', documentIds, VERSION);
  const keyOf = (entry?: SharedEntry): string =>
    JSON.stringify([entry?.documentId, entry?.locale, entry?.published]);
  const allowed = hasLibraryEntries(uid) ? await libraryEntriesAmong(uid, versions) : versions;
  const ids = new Map(allowed.map((version) => [keyOf(entryOf(version)), version.id]));
  return entries.map((entry) => ids.get(keyOf(entry)));
}
