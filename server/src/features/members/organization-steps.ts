import { batches } from '../../common/collections';
import type { Owner } from '../../common/owner';
import { currentAccess } from '../../core/context/current-access';
import { assertMayChange } from '../../core/policy/authorize';
import { ownerOf } from '../organizations/groups';
import type { OrganizationSteps } from '../organizations/steps';
import { allMemberships, type Membership } from './members';
import { endMemberships } from './memberships';

export const memberSteps: OrganizationSteps = {
  /** Deleting a group removes its members, which nobody may do to a role above their own. */
  async beforeGroupsDelete(groups) {
    const access = await currentAccess();
    const lists: Membership[][] = [];
    for (const batch of batches(groups.map(({ id }) => id)))
      lists.push(await allMemberships((query) => query.whereIn('g.id', batch)));
    const members = lists.flat();
    const owners = new Map(groups.map((group) => [group.id, ownerOf(group)]));
    for (const { group, role } of members)
      assertMayChange(access, owners.get(group) as Owner, role);
    return () => endMemberships(groups, members, access);
  },
};
