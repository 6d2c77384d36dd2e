import { groupBy } from '../../../common/collections';
import { DEFAULT_ROLE } from '../../../common/roles';
import { ACCOUNT_KINDS, GROUP } from '../../../common/uids';
import { linkOf } from '../../../strapi/database/links';
import { countOf, from, run } from '../../../strapi/database/sql';
import { membershipsOf } from '../../members/members';
import { storeRole } from '../../members/memberships';
import { groupsById } from '../../organizations/groups';
import { type ArchivedMember, WITHHELD } from '../archive/format';
import { tally } from '../reader/lost-links';
import { idAt, type Load, noteUnmatched } from './load';
import { findPeople } from './people';

/** Adds the members without events or quota checks, because they were members already. */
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
      const link = { [sourceColumn]: group.id, [targetColumn]: account };
      // Two archived accounts with the same email address can match one account here.
      if (await run(from(table).first('id').where(link))) continue;
      const earlier = await countOf(from(table).where(sourceColumn, group.id));
      await run(from(table).insert({ ...link, [orderColumn as string]: earlier + 1 }));
      if (role === DEFAULT_ROLE) continue;
      const [membership] = await membershipsOf(kind, (query) =>
        query.where({ 'g.id': group.id, 'a.id': account })
      );
      await storeRole(group, membership, role);
    }
  }
}
