import { batches } from '../../../common/collections';
import type { Report } from '../../../core/api/long-work';
import { scopedType } from '../../../core/plan/registry';
import { formatsOf, type StoredFile, type StoredObject } from '../../../strapi/app/stored-files';
import { columnsOf } from '../../../strapi/database/copy/layout';
import type { Page } from '../../../strapi/database/copy/pages';
import { linksFrom, linksTo, type StoredLinkRow } from '../../../strapi/database/link-rows';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../../strapi/database/owner-columns';
import { allRelations, type Relation } from '../../../strapi/database/relations';
import { from, tableOf } from '../../../strapi/database/sql';
import { type Column, readRows } from '../../../strapi/database/table-rows';
import type { ContentsRef } from '../archive/format';
import { contains, type Ids } from './ids';

// All reading of an organization's data for a copy happens here. `select` chooses the rows, and
// `copyRowsTo` passes them and their links to a destination: an archive (../export), or another
// database (features/detach).

/** Entries can be large, so the first page is small. */
const FIRST_PAGE_SIZE = 10;

export interface LinkChoice {
  /** The links that start at these rows of the relation's model. */
  from?: number[];
  /** The links that end at these rows, and start at a row that is not copied. */
  to?: Ids;
}

export interface CopyDestination {
  /** Receives one page of a model's rows. Returns the number of rows it wants in the next page. */
  takeRows(uid: string, page: Page): Promise<number>;
  chooseLinks(relation: Relation): LinkChoice;
  takeLinks(relation: Relation, links: StoredLinkRow[]): Promise<void>;
}

/** Every column of a model, or of a link table, that Strapi or the plugin has made. */
export const storedColumnsOf = (uid: string): Column[] => [
  ...columnsOf(uid),
  ...(scopedType(uid) ? [GROUP_COLUMN, ORGANIZATION_COLUMN] : []).map((column) => ({
    column,
    type: 'integer',
  })),
];

/** These rows of a model or of a link table, as they are stored, in id order. */
export async function readPage(uid: string, ids: number[]): Promise<Page> {
  const [table, columns] = [tableOf(uid), storedColumnsOf(uid)];
  const rows = await readRows(from(table).whereIn('id', ids).orderBy('id'), columns);
  return { table, columns, key: ['id'], rows };
}

async function* linkPages(
  rows: Ids,
  relation: Relation,
  { from: sources = [], to = new Map() }: LinkChoice
): AsyncGenerator<StoredLinkRow[]> {
  for (const batch of batches(sources)) yield* batches(await linksFrom(relation, batch));
  for (const [type, targets] of to) {
    if (relation.target && relation.target !== type) continue;
    for (const batch of batches(targets)) {
      const links = await linksTo(relation, type, batch);
      yield* batches(links.filter(({ source }) => !contains(rows, relation.uid, source)));
    }
  }
}

/** Call it within `inSnapshot`. All rows come first, in the order of `rows`, and then the links. */
export async function copyRowsTo(rows: Ids, to: CopyDestination, report: Report): Promise<void> {
  for (const [uid, ids] of rows) {
    for (let done = 0, size = FIRST_PAGE_SIZE; done < ids.length;) {
      const page = ids.slice(done, done + size);
      size = await to.takeRows(uid, await readPage(uid, page));
      report({ task: uid, done: (done += page.length), total: ids.length });
    }
  }
  let done = 0;
  for (const relation of allRelations()) {
    for await (const links of linkPages(rows, relation, to.chooseLinks(relation))) {
      await to.takeLinks(relation, links);
      report({ task: 'links', done: (done += links.length) });
    }
  }
}

/** Copies a file or one of its formats. Returns false if the storage does not have its contents. */
export type SaveContents = (
  file: StoredFile,
  object: StoredObject,
  ref: ContentsRef
) => Promise<boolean>;

/** Calls `save` for each file and format. Returns the names of those that the storage lacks. */
export async function copyContents(
  files: AsyncIterable<StoredFile>,
  total: number,
  save: SaveContents,
  report: Report
): Promise<string[]> {
  const missing: string[] = [];
  let position = 0;
  for await (const file of files) {
    for (const [format, object] of [[undefined, file] as const, ...formatsOf(file)]) {
      if (!(await save(file, object, { position, format })))
        missing.push(format ? `${file.name} (${format})` : file.name);
    }
    report({ task: 'file contents', done: (position += 1), total });
  }
  return missing;
}
