import { isPlainOwner } from '../../common/roles';
import { parse } from '../../core/api/input';
import { listQuery, pageOf } from '../../core/api/paging';
import { roleOver } from '../../core/context/access';
import { currentAccess } from '../../core/context/current-access';
import { groupIdsIn } from '../../core/ownership/group-tree';
import type { Member } from '../../types';
import type { MemberRow, PageOf } from '../../types/screens';
import { groupsById, ownerOf, parentsIn, requireGroup } from '../organizations/groups';
import { lineage } from '../organizations/lineage';
import { asShownMember } from './member-emails';
import { allMemberships, type Membership, ownersOf } from './members';

/**
 * Lists everyone with access to a group: its own members, then the members of its ancestors, then
 * the organization's other owners.
 */
export async function listMembers(userGroup: unknown, query: unknown): Promise<PageOf<MemberRow>> {
  const paging = parse(listQuery, query);
  const group = await requireGroup(userGroup);
  const organization = group.organization as number;
  const parents = await parentsIn(organization);
  const line = lineage(group.id, (id) => parents.get(id));

  const listed = await allMemberships((all) =>
    all.whereIn('g.id', line).whereIn('g.id', groupIdsIn(organization))
  );
  const allOwners = await ownersOf(organization);
  const owners = allOwners.filter((owner) => !line.includes(owner.group));
  const access = await currentAccess();
  // Hide email addresses before sorting and searching, which would otherwise reveal them.
  const shown = (membership: Membership): Member & { group: number } => ({
    group: membership.group,
    ...asShownMember(membership, access, ownerOf(group)),
  });
  const label = ({ email, name }: Member): string => email ?? name ?? '';
  const sorted = listed
    .map(shown)
    .sort(
      (a, b) => line.indexOf(a.group) - line.indexOf(b.group) || label(a).localeCompare(label(b))
    );
  const page = pageOf([...sorted, ...owners.map(shown)], paging, (member) => [
    label(member),
    member.username,
  ]);

  const groups = (await groupsById(page.items.map((membership) => membership.group))).filter(
    (other) => roleOver(access, ownerOf(other))
  );
  const items = page.items.map(({ group: listing, ...member }): MemberRow => {
    const distance = line.indexOf(listing);
    const home = groups.find(({ id }) => id === listing);
    return {
      ...member,
      access: distance === 0 ? 'direct' : distance > 0 ? 'inherited' : 'owner',
      listedIn: home ? { documentId: home.documentId, name: home.name } : null,
      isLastOwner: isPlainOwner(member) && allOwners.filter(isPlainOwner).length === 1,
    };
  });
  return { ...page, items };
}
