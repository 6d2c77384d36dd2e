import { batches, groupBy, unique } from '../../../common/collections';
import type { AccountKind } from '../../../common/uids';
import { setting } from '../../../config';
import { membershipsOf } from '../../members/members';
import { positionOf } from './ids';

/**
 * Returns the accounts whose email address may go into an organization's archive: the members of
 * its `groups`, and, if the app shares its users among all tenants, users who are in no group.
 */
export async function withOpenAddress(
  groups: number[] | undefined,
  kind: AccountKind,
  accounts: number[]
): Promise<Set<number>> {
  const areShared = kind === 'user' && !setting('users');
  const open = new Set<number>();
  for (const batch of batches(unique(accounts))) {
    const memberships = await membershipsOf(kind, (query) => query.whereIn('a.id', batch));
    const byAccount = groupBy(memberships, ({ id }) => id);
    for (const account of batch) {
      const seats = byAccount.get(account);
      if (seats ? seats.some(({ group }) => positionOf(groups, group) !== undefined) : areShared)
        open.add(account);
    }
  }
  return open;
}
