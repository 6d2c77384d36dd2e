import compact from 'lodash/compact.js';
import map from 'lodash/map.js';

import { groupBy } from '../../../common/collections';
import { assignmentOf, DEFAULT_ROLE } from '../../../common/roles';
import { ACCOUNT_KINDS, type AccountKind, GROUP } from '../../../common/uids';
import { insertLinks, type StoredLink } from '../../../strapi/database/link-rows';
import { linkOf } from '../../../strapi/database/links';
import { storeRoles } from '../../members/memberships';
import { type ArchivedMember, WITHHELD } from '../archive/format';
import { rowsWhere } from '../reader/lookups';
import { tally } from '../reader/lost-links';
import { idAt, type Load, noteUnmatched, recordIdIn } from './load';
import { findPeople } from './people';

async function documentIdsOf(uid: string, ids: number[]): Promise<Map<number, string>> {
  const columns = { id: 'id', documentId: 'document_id' };
  const rows = await rowsWhere<{ id: number; documentId: string }>(uid, 'id', ids, columns);
  return new Map(rows.map(({ id, documentId }) => [id, documentId]));
}

async function importKind(load: Load, kind: AccountKind, members: ArchivedMember[]): Promise<void> {
  const { uid, attribute } = ACCOUNT_KINDS[kind];
  const accounts = await findPeople(load, kind, map(members, 'person'));
  const groups = members.map(({ group }) => idAt(load, GROUP, group));
  const groupNames = await documentIdsOf(GROUP, groups);
  const accountNames = await documentIdsOf(uid, compact(accounts));

  const links: StoredLink[] = [];
  const roles: Parameters<typeof storeRoles>[0] = [];
  for (const [index, { role, customRole, person }] of members.entries()) {
    const assigned = assignmentOf({ role, customRole: customRole && recordIdIn(load, customRole) });
    const [source, target] = [groups[index], accounts[index]];
    const userGroup = groupNames.get(source) as string;
    if (target === undefined) {
      if (person.email === WITHHELD) tally(load.lostLinks, { uid: GROUP, attribute }, 'missing');
      else noteUnmatched(load, kind, person.email).memberships.push({ userGroup, ...assigned });
      continue;
    }
    const listed = load.listed.get(`${kind} ${source}`) ?? new Set<number>();
    // Two archived accounts with the same email address can match one account here.
    if (listed.has(target)) continue;
    load.listed.set(`${kind} ${source}`, listed.add(target));
    links.push({ source, target, type: uid, order: listed.size });
    roles.push({ userGroup, kind, documentId: accountNames.get(target) as string, ...assigned });
  }
  const relation = linkOf(GROUP, attribute);
  await insertLinks(relation, links);
  await load.noteGrowth(relation.table, links.length);
  await storeRoles(roles.filter(({ role, customRole }) => role !== DEFAULT_ROLE || customRole));
}

/** Adds the members without events or quota checks, because they were members already. */
export async function importMembers(load: Load, members: ArchivedMember[]): Promise<void> {
  for (const [kind, ofKind] of groupBy(members, (member) => member.kind))
    await importKind(load, kind, ofKind);
}
