import map from 'lodash/map.js';
import pick from 'lodash/pick.js';

import { FILE } from '../../common/uids';
import type { Report } from '../../core/api/long-work';
import { scopedType } from '../../core/plan/registry';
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
import type { DetachedData } from '../../types/detach';
import { MIGRATIONS, readCarried } from './destination';
import type { Carried } from './selection';

/** The tables that the copy empties first, because preparing the database may have added rows. */
const wholeTables = (): string[] => [
  ...modelTables(),
  MIGRATIONS,
  ...(scopedType(FILE) ? [TEXT_FILES] : []),
];

export async function writeCopy(target: Target, carried: Carried, report: Report): Promise<void> {
  for (const table of wholeTables()) await target.from(table).delete();
  const models = [...carried.rows.keys()];
  const numbered = new Set<string>();
  const unfilled: Array<[Page, string]> = [];
  const insert = async (page: Page, uid?: string): Promise<void> => {
    if (page.key[0] === 'id') numbered.add(page.table);
    if (page.table === STORE)
      await target
        .from(STORE)
        .whereIn('name', map(page.rows, 'name') as string[])
        .delete();
    // A foreign key cannot point to a row that is not inserted yet, so fill these columns last.
    const later = (uid ? referencesOf(uid) : [])
      .filter(({ target: other = '' }) => models.indexOf(other) >= models.indexOf(uid as string))
      .map(({ column }) => column);
    await insertPage(target, page, later);
    for (const column of later)
      unfilled.push([{ ...page, rows: page.rows.map((row) => pick(row, 'id', column)) }, column]);
  };
  await readCarried(carried, insert, report);
  for (const [page, column] of unfilled) await fillColumn(target, page, column);
  for (const table of numbered) await continueIds(target, table);
}

/**
 * Throws unless the target contains exactly the copied rows and values. Without a target (in a dry
 * run), it only counts the rows.
 */
export async function compareCopy(
  target: Target | undefined,
  carried: Carried,
  report: Report
): Promise<Pick<DetachedData, 'rows' | 'roundedDecimals' | 'lostLinks'>> {
  let [rows, roundedDecimals] = [0, 0];
  const counts = new Map<string, number>();
  const lostLinks = await readCarried(carried, async (page) => {
    if (target) roundedDecimals += await comparePage(target, page);
    counts.set(page.table, (counts.get(page.table) ?? 0) + page.rows.length);
    report({ task: target ? 'comparing' : 'counting', done: (rows += page.rows.length) });
  });
  for (const table of wholeTables())
    if (target && (await countIn(target, table)) !== (counts.get(table) ?? 0))
      throw differs(`the number of rows in ${table}`);
  return { rows, roundedDecimals, lostLinks };
}
