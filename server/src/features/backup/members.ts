import { groupIdsIn, groupsById } from '../organizations/groups';
import { allMemberships, membershipsOf } from '../members/members';
import { storeRole } from '../members/memberships';
import { type ArchivedMember, WITHHELD } from './archive/format';
import { positionOf } from './archive/positions';
import { groupBy } from '../../common/collections';
import { DEFAULT_ROLE } from '../../common/roles';
import { ACCOUNT_KINDS, GROUP } from '../../common/uids';
import { linkOf } from '../../strapi/database/links';
import { countOf, from, run } from '../../strapi/database/sql';
import type { LostLinks } from '../../types';
import type { WritePart } from './export/part-writer';
import type { Selection } from './export/selection';
import { idAt, type Load, noteUnmatched } from './import/load';
import { findPeople } from './import/people';
import { tally } from './link-tally';
import { personOf } from './outsiders';

export async function exportMembers(
  organization: number,
  { rows }: Selection,
  write: WritePart,
  lost: LostLinks[]
): Promise<void> {
  const memberships = await allMemberships((query) =>
    query.whereIn('g.id', groupIdsIn(organization))
  );
  const items = memberships.flatMap((membership): ArchivedMember[] => {
    const { kind, role } = membership;
    const person = personOf(membership);
    if (!person) tally(lost, { uid: GROUP, attribute: ACCOUNT_KINDS[kind].attribute }, 'outside');
    const group = positionOf(rows.get(GROUP), membership.group) as number;
    return person ? [{ group, kind, role, person }] : [];
  });
  await write({ kind: 'members', items });
}

/** Without the events and quotas of joining: these people were members already. */
export async function importMembers(load: Load, members: ArchivedMember[]): Promise<void> {
  for (const [kind, ofKind] of groupBy(members, (member) => member.kind)) {
    const { attribute } = ACCOUNT_KINDS[kind];
    const { table, sourceColumn, targetColumn, orderColumn } = linkOf(GROUP, attribute);
    const accounts = await findPeople(
      load,
      kind,
      ofKind.map(({ person }) => person)
    );
    for (const [index, { role, person, ...member }] of ofKind.entries()) {
      const [group] = await groupsById([idAt(load, GROUP, member.group)]);
      const account = accounts[index];
      if (account === undefined && person.email === WITHHELD) {
        tally(load.lostLinks, { uid: GROUP, attribute }, 'missing');
        continue;
      }
      if (account === undefined) {
        const { memberships } = noteUnmatched(load, kind, person.email);
        memberships.push({ userGroup: group.documentId, role });
        continue;
      }
      const seat = { [sourceColumn]: group.id, [targetColumn]: account };
      // Two accounts of one address can meet in one account here.
      if (await run(from(table).first('id').where(seat))) continue;
      const earlier = await countOf(from(table).where(sourceColumn, group.id));
      await run(from(table).insert({ ...seat, [orderColumn as string]: earlier + 1 }));
      if (role === DEFAULT_ROLE) continue;
      const [membership] = await membershipsOf(kind, (query) =>
        query.where({ 'g.id': group.id, 'a.id': account })
      );
      await storeRole(group, membership, role);
    }
  }
}
