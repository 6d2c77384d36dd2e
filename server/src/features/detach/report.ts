import { ADMIN_USER, API_TOKEN, FILE, USER } from '../../common/uids';
import { scopedTypes } from '../../core/plan/registry';
import { isStrapisType } from '../../strapi/app/packages';
import { appTables, bareModels, columnsIn, modelTables } from '../../strapi/database/copy/layout';
import type { Target } from '../../strapi/database/copy/target';
import { countOf, from, tableOf } from '../../strapi/database/sql';
import { allModels } from '../../strapi/host/host';
import type { Organization } from '../../types';
import type { DetachedData, DetachInput } from '../../types/detach';
import { storedColumnsOf } from '../backup/reader';
import type { Ids } from '../backup/reader/ids';
import { inventoryOf } from '../organizations/inventory';
import { compareCopy } from './copy';
import { settingRows } from './platform-rows';
import type { Carried } from './selection';
import { sharedTypes } from './shared-types';

/** Strapi's and the plugin's bookkeeping, which the new app keeps for itself. */
const BOOKKEEPING =
  /^strapi_(migrations(_internal)?|database_schema)$|tenancy_(store|locks|text_files|rate_limits)$/;

async function withRows(uids: string[]): Promise<string[]> {
  const filled: string[] = [];
  for (const uid of uids) if ((await countOf(from(tableOf(uid)))) > 0) filled.push(uid);
  return filled;
}

/** Columns of the copied tables that no schema describes, such as those added by a migration. */
async function unknownColumns(rows: Ids): Promise<string[]> {
  const found: string[] = [];
  for (const uid of allModels().filter((other) => rows.has(other))) {
    const known = storedColumnsOf(uid).map(({ column }) => column);
    for (const column of await columnsIn(tableOf(uid)))
      if (!known.includes(column)) found.push(`${tableOf(uid)}.${column}`);
  }
  return found;
}

/** The data that is not copied, because the plugin cannot tell which tenant it belongs to. */
async function leftBehind(rows: Ids, also: string[]): Promise<DetachedData['left']> {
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

/**
 * Compares the copy with the original, and reports what was copied. Without a target (in a dry
 * run), it reports what would be copied.
 */
export async function checkAndDescribe(
  target: Target | undefined,
  organization: Organization,
  carried: Carried,
  { also, files, onProgress }: DetachInput
): Promise<DetachedData> {
  const { rows, own, state } = carried;
  const count = (uid: string): number => rows.get(uid)?.length ?? 0;
  const others = [...sharedTypes(also).carried, ...scopedTypes().map(({ uid }) => uid), FILE].map(
    (uid): [string, number] => [uid, count(uid) - (own.rows.get(uid)?.length ?? 0)]
  );
  return {
    ...(await inventoryOf(organization)),
    ...(await compareCopy(target, carried, onProgress)),
    state,
    accounts: count(USER) + count(ADMIN_USER),
    tokens: count(API_TOKEN),
    sharedRows: Object.fromEntries(others.filter(([, total]) => total > 0)),
    missingFiles: [],
    left: await leftBehind(rows, also),
    copiedFilesTo: files,
  };
}
