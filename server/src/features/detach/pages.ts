import { addressMarksOf } from '../members/addresses';
import { ownedType } from '../../core/plan/registry';
import { positionOf } from '../backup/reader/ids';
import { batches } from '../../common/collections';
import type { OrganizationState } from '../../common/organization';
import { ACCOUNT_KINDS, accountKindOf, accountKinds, FILE, ORGANIZATION } from '../../common/uids';
import { type Column, columnsOf, referencesOf } from '../../strapi/database/copy/layout';
import { type Page, readRows } from '../../strapi/database/copy/pages';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { allRelations, type Relation } from '../../strapi/database/relations';
import { from, type Query, tableOf } from '../../strapi/database/sql';
import { STORE } from '../../strapi/database/store';
import type { Values } from '../../strapi/database/table-rows';
import { TEXT_FILES } from '../../strapi/database/text-files';
import type { LostLinks } from '../../types';
import { tally } from '../backup/reader/lost-links';
import { isMemberList } from '../backup/reader/outsiders';
import type { Ids } from './ids';
import type { Carried } from './selection';

// The carried rows as the new database is to hold them. They are read twice: to write, and to compare.

/** Entries can be large. */
const PAGE_SIZE = 200;

export const MIGRATIONS = 'strapi_migrations';

/** These open an account by themselves, also in the shared app, where it may be in other organizations. */
const ONE_TIME_TOKENS = ['reset_password_token', 'confirmation_token', 'registration_token'];

export interface Cargo extends Carried {
  /** The organization's state before it was stopped for the copy. */
  state: OrganizationState;
}

const has = (rows: Ids, uid: unknown, id: unknown): boolean =>
  positionOf(rows.get(uid as string), id as number) !== undefined;

const columnsLike = (types: Record<string, string>): Column[] =>
  Object.entries(types).map(([column, type]) => ({ column, type }));

export async function* storedPages(uid: string, ids: number[]): AsyncGenerator<Page> {
  const table = tableOf(uid);
  const owners = ownedType(uid)
    ? { [GROUP_COLUMN]: 'integer', [ORGANIZATION_COLUMN]: 'integer' }
    : {};
  const columns = [...columnsOf(uid), ...columnsLike(owners as Record<string, string>)];
  for (const batch of batches(ids, PAGE_SIZE)) {
    const rows = await readRows(from(table).whereIn('id', batch).orderBy('id'), columns);
    yield { table, columns, key: ['id'], rows };
  }
}

/** Empties what leads to rows that stay behind. */
export async function* rowPages(
  { rows, own, state }: Cargo,
  uid: string,
  lost: LostLinks[] = []
): AsyncGenerator<Page> {
  const references = referencesOf(uid);
  for await (const page of storedPages(uid, rows.get(uid) ?? [])) {
    for (const row of page.rows) {
      const isOwn = has(own.rows, uid, row.id);
      for (const { attribute, column, target, typeColumn } of references) {
        if (row[column] === null || has(rows, typeColumn ? row[typeColumn] : target, row[column]))
          continue;
        if (isOwn) tally(lost, { uid, attribute }, 'outside');
        Object.assign(row, { [column]: null }, typeColumn && { [typeColumn]: null });
      }
      if (uid === ORGANIZATION && isOwn) row.state = state;
      if (accountKindOf(uid))
        for (const column of ONE_TIME_TOKENS) if (column in row) row[column] = null;
    }
    yield page;
  }
}

async function* linksOf(
  { rows, own }: Carried,
  relation: Relation,
  lost: LostLinks[]
): AsyncGenerator<Page> {
  const { uid, table, sourceColumn, targetColumn, typeColumn, target, where } = relation;
  const columns = columnsOf(table);
  // A member who is in a library's group too comes as a member of this organization alone.
  const sources = (isMemberList(relation) ? own.rows : rows).get(uid) ?? [];
  for (const batch of batches(sources)) {
    const stored = await readRows(
      from(table).where(where).whereIn(sourceColumn, batch).orderBy('id'),
      columns
    );
    const isKept = (row: Values): boolean =>
      has(rows, target ?? row[typeColumn as string], row[targetColumn]);
    // Of a shared entry's links to other tenants, this one saw only those to files.
    const wasSeen = (row: Values): boolean =>
      target === FILE || has(own.rows, uid, row[sourceColumn]);
    const left = stored.filter((row) => !isKept(row) && wasSeen(row));
    tally(lost, relation, 'outside', left.length);
    for (const kept of batches(stored.filter(isKept)))
      yield { table, columns, key: ['id'], rows: kept };
  }
}

async function* pagesFrom(
  query: Query,
  table: string,
  types: Record<string, string>,
  key: string[]
): AsyncGenerator<Page> {
  const columns = columnsLike(types);
  for (const rows of batches(await readRows(query, columns))) yield { table, columns, key, rows };
}

const TEXT_FILE_COLUMNS = {
  entry_id: 'integer',
  content_type: 'string',
  name_end: 'string',
  document_id: 'string',
  granted: 'integer',
};

/** Links, and the tables that Strapi has no model for. */
export async function* otherPages(carried: Carried, lost: LostLinks[] = []): AsyncGenerator<Page> {
  for (const relation of allRelations())
    if (!relation.inColumn) yield* linksOf(carried, relation, lost);

  yield* pagesFrom(
    from(MIGRATIONS),
    MIGRATIONS,
    { id: 'integer', name: 'string', time: 'datetime' },
    ['id']
  );
  for (const [uid, ids] of ownedType(FILE) ? carried.rows : []) {
    for (const batch of batches(ids)) {
      const query = from(TEXT_FILES).where({ content_type: uid }).whereIn('entry_id', batch);
      yield* pagesFrom(query, TEXT_FILES, TEXT_FILE_COLUMNS, [
        'entry_id',
        'content_type',
        'name_end',
      ]);
    }
  }
  const marks: string[][] = [];
  for (const kind of accountKinds)
    marks.push(await addressMarksOf(kind, carried.rows.get(ACCOUNT_KINDS[kind].uid) ?? []));
  for (const batch of batches(marks.flat()))
    yield* pagesFrom(from(STORE).whereIn('name', batch), STORE, { name: 'string', value: 'text' }, [
      'name',
    ]);
}
