import { ownedTypes } from '../../isolation/schema/registry';
import { positionOf } from '../../rules/archive/positions';
import { ADMIN_USER, API_TOKEN, FILE, USER } from '../../rules/uids';
import { appTables, modelTables } from '../../strapi/database/copy/layout';
import { countOf, from, tableOf } from '../../strapi/database/sql';
import type { Organization } from '../../types';
import type { DetachedData } from '../../types/detach';
import { inventoryOf } from '../organizations/inventory';
import type { Comparison } from './copy';
import type { Cargo } from './pages';
import { settingRows } from './platform-rows';
import { sharedTypes } from './shared-types';

/** Strapi's and the plugin's bookkeeping, which the new app keeps for itself. */
const BOOKKEEPING =
  /^strapi_(migrations(_internal)?|database_schema)$|tenancy_(store|locks|text_files|rate_limits)$/;

export async function describeCargo(
  organization: Organization,
  { rows, own, state }: Cargo,
  also: string[],
  comparison: Comparison
): Promise<DetachedData> {
  const count = (uid: string): number => rows.get(uid)?.length ?? 0;
  const { carried, left } = sharedTypes(also);
  const others = [...carried, ...ownedTypes().map(({ uid }) => uid), FILE].map(
    (uid): [string, number] => [
      uid,
      (rows.get(uid) ?? []).filter((id) => positionOf(own.rows.get(uid), id) === undefined).length,
    ]
  );
  const types: string[] = [];
  for (const uid of left) if ((await countOf(from(tableOf(uid)))) > 0) types.push(uid);
  const known = new Set(modelTables());
  return {
    ...(await inventoryOf(organization)),
    ...comparison,
    state,
    accounts: count(USER) + count(ADMIN_USER),
    tokens: count(API_TOKEN),
    sharedRows: Object.fromEntries(others.filter(([, total]) => total > 0)),
    missingFiles: [],
    left: {
      types,
      tables: (await appTables()).filter((table) => !known.has(table) && !BOOKKEEPING.test(table)),
      settings: (await settingRows(also)).left,
    },
  };
}
