import type { ArchivedMember } from '../../domain/archive/format';
import { positionOf } from '../../domain/archive/positions';
import { groupBy } from '../../domain/collections';
import { DEFAULT_ROLE } from '../../domain/roles';
import { ACCOUNT_KINDS, GROUP } from '../../domain/uids';
import { groupIdsIn, groupsById } from '../../isolation/directory/groups';
import { allMemberships, membershipsOf } from '../../isolation/directory/members';
import { storeRole } from '../../isolation/directory/memberships';
import { linkOf } from '../../platform/links';
import { from, run } from '../../platform/sql';
import type { LostLinks } from '../../types';
import { tally } from './link-tally';
import { idAt, type Load, noteUnmatched } from './load';
import { findPeople, personOf } from './outsiders';
import type { WritePart } from './part-writer';
import type { Selection } from './selection';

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
    const { uid, attribute } = ACCOUNT_KINDS[kind];
    const { table, sourceColumn, targetColumn, orderColumn } = linkOf(GROUP, attribute);
    const accounts = await findPeople(
      uid,
      ofKind.map(({ person }) => person)
    );
    for (const [index, { role, person, ...member }] of ofKind.entries()) {
      const [group] = await groupsById([idAt(load, GROUP, member.group)]);
      const account = accounts[index];
      if (account === undefined) {
        const { memberships } = noteUnmatched(load, kind, person.email);
        memberships.push({ userGroup: group.documentId, role });
        continue;
      }
      const seat = { [sourceColumn]: group.id, [targetColumn]: account };
      // Two accounts of one address can meet in one account here.
      if (await run(from(table).first('id').where(seat))) continue;
      await run(from(table).insert({ ...seat, [orderColumn as string]: (load.linksDone += 1) }));
      if (role === DEFAULT_ROLE) continue;
      const [membership] = await membershipsOf(kind, (query) =>
        query.where({ 'g.id': group.id, 'a.id': account })
      );
      await storeRole(group, membership, role);
    }
  }
}
