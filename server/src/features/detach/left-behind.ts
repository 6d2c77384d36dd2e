import { ownedType } from '../../core/plan/registry';
import { allModels } from '../../strapi/host/host';
import { isStrapisType } from '../../strapi/app/packages';
import {
  appTables,
  bareModels,
  columnsIn,
  columnsOf,
  modelTables,
} from '../../strapi/database/copy/layout';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { countOf, from, tableOf } from '../../strapi/database/sql';
import type { DetachedData } from '../../types/detach';
import type { Ids } from './ids';
import { settingRows } from './platform-rows';
import { sharedTypes } from './shared-types';

/** Strapi's and the plugin's bookkeeping, which the new app keeps for itself. */
const BOOKKEEPING =
  /^strapi_(migrations(_internal)?|database_schema)$|tenancy_(store|locks|text_files|rate_limits)$/;

async function withRows(uids: string[]): Promise<string[]> {
  const filled: string[] = [];
  for (const uid of uids) if ((await countOf(from(tableOf(uid)))) > 0) filled.push(uid);
  return filled;
}

/** Those that a migration has added to the carried tables. */
async function unknownColumns(rows: Ids): Promise<string[]> {
  const found: string[] = [];
  for (const uid of allModels().filter((other) => rows.has(other))) {
    const known = [
      ...columnsOf(uid).map(({ column }) => column),
      ...(ownedType(uid) ? [GROUP_COLUMN, ORGANIZATION_COLUMN] : []),
    ];
    for (const column of await columnsIn(tableOf(uid)))
      if (!known.includes(column)) found.push(`${tableOf(uid)}.${column}`);
  }
  return found;
}

/** What stays because the plugin cannot tell whose it is. */
export async function leftBehind(rows: Ids, also: string[]): Promise<DetachedData['left']> {
  const known = new Set(modelTables());
  return {
    types: await withRows(sharedTypes(also).left),
    tables: [
      ...(await appTables()).filter((table) => !known.has(table) && !BOOKKEEPING.test(table)),
      ...(await withRows(bareModels().filter((uid) => !isStrapisType(uid)))).map(tableOf),
      ...(await unknownColumns(rows)),
    ],
    settings: (await settingRows(also)).left,
  };
}
