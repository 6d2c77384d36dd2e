import map from 'lodash/map.js';
import noop from 'lodash/noop.js';
import partition from 'lodash/partition.js';

import { batches } from '../../common/collections';
import { ACCOUNT_KINDS, accountKindOf, accountKinds, FILE, ORGANIZATION } from '../../common/uids';
import type { Report } from '../../core/api/long-work';
import { scopedType } from '../../core/plan/registry';
import { referencesOf } from '../../strapi/database/copy/layout';
import type { Page } from '../../strapi/database/copy/pages';
import { from, type Query } from '../../strapi/database/sql';
import { STORE } from '../../strapi/database/store';
import { readRows } from '../../strapi/database/table-rows';
import { TEXT_FILES } from '../../strapi/database/text-files';
import type { LostLinks } from '../../types';
import { type CopyDestination, copyRowsTo, readPage } from '../backup/reader';
import { contains } from '../backup/reader/ids';
import { tally } from '../backup/reader/lost-links';
import { isMemberList } from '../backup/reader/outsiders';
import { emailStoreKeysOf } from '../members/trusted-emails';
import type { Carried } from './selection';

const PAGE_SIZE = 200;

export const MIGRATIONS = 'strapi_migrations';

/**
 * These tokens are cleared in the copy. Each gives access to an account without a password, also in
 * the shared app, where the account may be in other organizations.
 */
const ONE_TIME_TOKENS = ['reset_password_token', 'confirmation_token', 'registration_token'];

/**
 * Receives rows as the new database will store them. `uid` is their model. It is undefined for link
 * tables and for the tables in `RECORDS`.
 */
type TakePage = (page: Page, uid?: string) => Promise<void>;

/**
 * Prepares a page for the new database: clears references to rows that are not copied, clears
 * one-time tokens, and restores the organization's earlier state.
 */
function clean({ rows, own, state }: Carried, uid: string, page: Page, lost: LostLinks[]): void {
  const references = referencesOf(uid);
  for (const row of page.rows) {
    const isOwn = contains(own.rows, uid, row.id as number);
    for (const { attribute, column, target, typeColumn } of references) {
      const type = (typeColumn ? row[typeColumn] : target) as string;
      if (row[column] === null || contains(rows, type, row[column] as number)) continue;
      if (isOwn) tally(lost, { uid, attribute }, 'outside');
      Object.assign(row, { [column]: null }, typeColumn && { [typeColumn]: null });
    }
    if (uid === ORGANIZATION && isOwn) row.state = state;
    if (accountKindOf(uid))
      for (const column of ONE_TIME_TOKENS) if (column in row) row[column] = null;
  }
}

/** Rows keep their numeric ids, so that the new app's API responses match the old ones. */
function toTables(carried: Carried, take: TakePage, lost: LostLinks[]): CopyDestination {
  const { rows, own } = carried;
  return {
    async takeRows(uid, page) {
      clean(carried, uid, page, lost);
      await take(page, uid);
      return PAGE_SIZE;
    },

    // Only this organization's member lists are copied, so a library's groups have no members.
    chooseLinks: (relation) =>
      relation.inColumn
        ? {}
        : { from: (isMemberList(relation) ? own.rows : rows).get(relation.uid) },

    async takeLinks(relation, links) {
      const [kept, left] = partition(links, ({ type, target }) => contains(rows, type, target));
      // Report only the lost links that this organization could see. Of a shared entry's links to
      // other tenants, those are the links to files.
      const seen = left.filter(
        ({ source }) => relation.target === FILE || contains(own.rows, relation.uid, source)
      );
      tally(lost, relation, 'outside', seen.length);
      if (kept.length > 0) await take(await readPage(relation.table, map(kept, 'id')));
    },
  };
}

/** The tables that Strapi has no model for. */
const RECORDS: Record<string, { key: string[]; types: Record<string, string> }> = {
  [MIGRATIONS]: { key: ['id'], types: { id: 'integer', name: 'string', time: 'datetime' } },
  [STORE]: { key: ['name'], types: { name: 'string', value: 'text' } },
  [TEXT_FILES]: {
    key: ['entry_id', 'content_type', 'name_end'],
    types: {
      entry_id: 'integer',
      content_type: 'string',
      name_end: 'string',
      document_id: 'string',
      granted: 'integer',
    },
  },
};

async function readRecords({ rows }: Carried, take: TakePage): Promise<void> {
  const read = async (table: string, narrow = (query: Query): Query => query): Promise<void> => {
    const { key, types } = RECORDS[table];
    const columns = Object.entries(types).map(([column, type]) => ({ column, type }));
    for (const batch of batches(await readRows(narrow(from(table)), columns)))
      await take({ table, columns, key, rows: batch });
  };
  await read(MIGRATIONS);
  for (const [uid, ids] of scopedType(FILE) ? rows : []) {
    for (const batch of batches(ids))
      await read(TEXT_FILES, (query) =>
        query.where({ content_type: uid }).whereIn('entry_id', batch)
      );
  }
  for (const kind of accountKinds) {
    for (const names of batches(
      await emailStoreKeysOf(kind, rows.get(ACCOUNT_KINDS[kind].uid) ?? [])
    ))
      await read(STORE, (query) => query.whereIn('name', names));
  }
}

/** Passes every row for the new database to `take`. Returns the links that are not copied. */
export async function readCarried(
  carried: Carried,
  take: TakePage,
  report: Report = noop
): Promise<LostLinks[]> {
  const lost: LostLinks[] = [];
  await copyRowsTo(carried.rows, toTables(carried, take, lost), report);
  await readRecords(carried, take);
  return lost;
}
