import { ownedType } from '../../core/plan/registry';
import { FILE } from '../../common/uids';
import { modelTables, referencesOf } from '../../strapi/database/copy/layout';
import {
  comparePage,
  continueIds,
  countIn,
  differs,
  fillColumn,
  insertPage,
  type Page,
} from '../../strapi/database/copy/pages';
import type { Target } from '../../strapi/database/copy/target';
import { STORE } from '../../strapi/database/store';
import { TEXT_FILES } from '../../strapi/database/text-files';
import type { LostLinks } from '../../types';
import type { Report } from '../../core/api/long-work';
import { type Cargo, MIGRATIONS, otherPages, rowPages } from './pages';

/** The copy replaces whatever preparing the database has put into these. */
const wholeTables = (): string[] => [
  ...modelTables(),
  MIGRATIONS,
  ...(ownedType(FILE) ? [TEXT_FILES] : []),
];

/** Rows keep their numeric ids, so that the new app's answers are the old ones. */
export async function writeCopy(target: Target, cargo: Cargo, report: Report): Promise<void> {
  for (const table of wholeTables()) await target.from(table).delete();
  const numbered = new Set<string>();
  const insert = async (page: Page, later?: string[]): Promise<void> => {
    if (page.key[0] === 'id') numbered.add(page.table);
    if (page.table === STORE)
      await target
        .from(STORE)
        .whereIn(
          'name',
          page.rows.map(({ name }) => name as string)
        )
        .delete();
    await insertPage(target, page, later);
  };

  // By model, the columns whose foreign keys lead to rows that come later.
  const waiting = new Map<string, string[]>();
  for (const [uid, ids] of cargo.rows) {
    const later = referencesOf(uid)
      .filter(({ target: other }) => other && cargo.rows.has(other) && !waiting.has(other))
      .map(({ column }) => column);
    let done = 0;
    for await (const page of rowPages(cargo, uid)) {
      await insert(page, later);
      report({ task: uid, done: (done += page.rows.length), total: ids.length });
    }
    waiting.set(uid, later);
  }
  for (const [uid, columns] of waiting) {
    for await (const page of columns.length > 0 ? rowPages(cargo, uid) : [])
      for (const column of columns) await fillColumn(target, page, column);
  }

  let done = 0;
  for await (const page of otherPages(cargo)) {
    await insert(page);
    report({ task: 'links', done: (done += page.rows.length) });
  }
  for (const table of numbered) await continueIds(target, table);
}

export interface Comparison {
  rows: number;
  roundedDecimals: number;
  lostLinks: LostLinks[];
}

/** Throws unless the target holds every value of the cargo, and no further row. Without one, it counts. */
export async function compareCopy(
  target: Target | undefined,
  cargo: Cargo,
  report: Report
): Promise<Comparison> {
  const found: Comparison = { rows: 0, roundedDecimals: 0, lostLinks: [] };
  const counts = new Map<string, number>();
  const sources = [
    ...[...cargo.rows.keys()].map((uid) => rowPages(cargo, uid, found.lostLinks)),
    otherPages(cargo, found.lostLinks),
  ];
  for (const pages of sources) {
    for await (const page of pages) {
      if (target) found.roundedDecimals += await comparePage(target, page);
      counts.set(page.table, (counts.get(page.table) ?? 0) + page.rows.length);
      report({ task: target ? 'comparing' : 'counting', done: (found.rows += page.rows.length) });
    }
  }
  for (const table of wholeTables())
    if (target && (await countIn(target, table)) !== (counts.get(table) ?? 0))
      throw differs(`the number of rows in ${table}`);
  return found;
}
