import { ownedTypes } from '../../core/plan/registry';
import { positionOf } from '../backup/reader/ids';
import { ADMIN_USER, API_TOKEN, FILE, USER } from '../../common/uids';
import type { Organization } from '../../types';
import type { DetachedData } from '../../types/detach';
import { inventoryOf } from '../organizations/inventory';
import type { Comparison } from './copy';
import { leftBehind } from './left-behind';
import type { Cargo } from './pages';
import { sharedTypes } from './shared-types';

export async function describeCargo(
  organization: Organization,
  { rows, own, state }: Cargo,
  also: string[],
  comparison: Comparison
): Promise<DetachedData> {
  const count = (uid: string): number => rows.get(uid)?.length ?? 0;
  const { carried } = sharedTypes(also);
  const others = [...carried, ...ownedTypes().map(({ uid }) => uid), FILE].map(
    (uid): [string, number] => [
      uid,
      (rows.get(uid) ?? []).filter((id) => positionOf(own.rows.get(uid), id) === undefined).length,
    ]
  );
  return {
    ...(await inventoryOf(organization)),
    ...comparison,
    state,
    accounts: count(USER) + count(ADMIN_USER),
    tokens: count(API_TOKEN),
    sharedRows: Object.fromEntries(others.filter(([, total]) => total > 0)),
    missingFiles: [],
    left: await leftBehind(rows, also),
  };
}
