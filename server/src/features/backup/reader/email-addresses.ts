import { batches, groupBy, unique } from '../../../common/collections';
import type { AccountKind } from '../../../common/uids';
import { setting } from '../../../config';
import { membershipsOf } from '../../members/members';
import { positionOf } from './ids';

/**
 * Returns the accounts whose email address may go into an organization's archive: the members of
 * its `groups`, and, if the app shares its users among all tenants, users who are in no group.
 */
export async function withExportableEmail(
  groups: number[] | undefined,
  kind: AccountKind,
  accounts: number[]
): Promise<Set<number>> {
  const areShared = kind === 'user' && !setting('users');
  const exportable = new Set<number>();
  for (const batch of batches(unique(accounts))) {
    const memberships = await membershipsOf(kind, (query) => query.whereIn('a.id', batch));
    const byAccount = groupBy(memberships, ({ id }) => id);
    for (const account of batch) {
      const own = byAccount.get(account);
      if (own ? own.some(({ group }) => positionOf(groups, group) !== undefined) : areShared)
        exportable.add(account);
    }
  }
  return exportable;
}
