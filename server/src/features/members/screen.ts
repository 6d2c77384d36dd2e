import { lineage } from '../../common/lineage';
import { DEFAULT_ROLE } from '../../common/roles';
import { getService } from '../../core/api/get-service';
import { parse, role as roleInput } from '../../core/api/input';
import { listQuery, pageOf } from '../../core/api/paging';
import { currentGrant } from '../../core/api/screen-actions';
import { roleOver } from '../../core/context/access';
import { currentReach } from '../../core/context/reach';
import type { Member } from '../../types';
import type { Admission, MemberRow, PageOf } from '../../types/screens';
import { groupNames } from '../invitations/member-file/group-names';
import { toCsv } from '../invitations/member-file/write';
import { invite } from '../invitations/screen';
import { groupTree } from '../organizations/group-screen';
import { groupIdsIn, groupsById, ownerOf, parentsIn, requireGroup } from '../organizations/groups';
import { personInput, provedAccount, seatOf } from './accounts';
import { asShownMember } from './member-emails';
import { allMemberships, type Membership, ownersOf } from './members';

/** Everyone who reaches a group: its own members, then those above it, then the other owners. */
export async function listMembers(userGroup: unknown, query: unknown): Promise<PageOf<MemberRow>> {
  const paging = parse(listQuery, query);
  const group = await requireGroup(userGroup);
  const organization = group.organization as number;
  const parents = await parentsIn(organization);
  const line = lineage(group.id, (id) => parents.get(id));

  const listed = await allMemberships((all) =>
    all.whereIn('g.id', line).whereIn('g.id', groupIdsIn(organization))
  );
  const owners = (await ownersOf(organization)).filter((owner) => !line.includes(owner.group));
  const reach = await currentReach();
  // Before sorting and searching, which would give a hidden email address away.
  const shown = (membership: Membership): Member & { group: number } => ({
    ...asShownMember(membership, reach, ownerOf(group)),
    group: membership.group,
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
    (other) => roleOver(reach, ownerOf(other))
  );
  const items = page.items.map(({ group: listing, ...member }): MemberRow => {
    const distance = line.indexOf(listing);
    const home = groups.find(({ id }) => id === listing);
    return {
      ...member,
      access: distance === 0 ? 'direct' : distance > 0 ? 'inherited' : 'owner',
      listedIn: home ? { documentId: home.documentId, name: home.name } : null,
    };
  });
  return { ...page, items };
}

const admissionInput = personInput.extend({ role: roleInput.default(DEFAULT_ROLE) });

/** A tenant only ever invites, and so gets one answer whether or not the address has an account. */
export async function admit(group: unknown, input: unknown): Promise<Admission> {
  const { role, ...person } = parse(admissionInput, input);
  const userGroup = (await requireGroup(group)).documentId;
  const account = (await currentReach()).platform && (await provedAccount(person));
  return account
    ? { member: await getService('member').add(seatOf(userGroup, account, role)) }
    : { invitation: await invite({ ...person, userGroup, role }) };
}

/** The members of every group that the caller reaches, in the columns that "Invite many" reads. */
export async function exportMembers(): Promise<string> {
  const { organization } = await currentGrant();
  const groups = await groupTree();
  const { pathOf } = groupNames(groups);
  const paths = new Map(groups.map((group) => [group.id, pathOf(group)]));
  const memberships = await allMemberships((all) =>
    all.whereIn('g.id', groupIdsIn(organization.id))
  );
  const reach = await currentReach();
  const rows = memberships.flatMap((membership) => {
    const { group } = membership;
    const owner = { group, organization: organization.id };
    const { email, role, kind, username } = asShownMember(membership, reach, owner);
    const path = paths.get(group);
    return path === undefined ? [] : [[email, path, role, kind, username]];
  });
  // Excel reads UTF-8 only after a byte-order mark.
  return `\ufeff${toCsv([['email', 'group', 'role', 'kind', 'username'], ...rows])}`;
}
