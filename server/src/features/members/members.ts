import { type Assignment, assignmentOf, DEFAULT_ROLE, isRole } from '../../common/roles';
import {
  ACCOUNT_KINDS,
  type AccountKind,
  accountKinds,
  GROUP,
  MEMBER_ROLE,
} from '../../common/uids';
import { groupIdsIn } from '../../core/ownership/group-tree';
import { linkOf } from '../../strapi/database/links';
import { countOf, from, type Query, run, tableOf } from '../../strapi/database/sql';
import type { Member } from '../../types/entities';

export interface Membership extends Member {
  /** The id of the group that lists the account. */
  group: number;
  email: string;
  /** The first and last name of an admin-panel account, or else the username. */
  name: string | null;
}

type Row = Omit<Membership, 'kind' | 'name' | 'role' | 'customRole'> &
  Partial<Record<'role' | 'customRole' | 'first' | 'last', string | null>>;

/**
 * Reads the memberships of one kind of account, unscoped. `narrow` can use the aliases `g` for the
 * group, `a` for the account and `r` for the role record.
 */
export async function membershipsOf(
  kind: AccountKind,
  narrow: (query: Query) => Query
): Promise<Membership[]> {
  const { uid, attribute } = ACCOUNT_KINDS[kind];
  const { table, sourceColumn, targetColumn } = linkOf(GROUP, attribute);
  const query = from(`${table} as m`)
    .join(`${tableOf(GROUP)} as g`, 'g.id', `m.${sourceColumn}`)
    .join(`${tableOf(uid)} as a`, 'a.id', `m.${targetColumn}`)
    .leftJoin(`${tableOf(MEMBER_ROLE)} as r`, (on) =>
      on
        .on('r.account', 'a.document_id')
        .andOn('r.user_group', 'g.document_id')
        .andOnVal('r.kind', kind)
    )
    .select({
      group: 'g.id',
      id: 'a.id',
      documentId: 'a.document_id',
      email: 'a.email',
      username: 'a.username',
      role: 'r.role',
      customRole: 'r.custom_role',
      ...(kind === 'adminUser' && { first: 'a.firstname', last: 'a.lastname' }),
    })
    .orderBy('m.id');
  const rows = await run<Row[]>(narrow(query));
  return rows.map(({ first, last, role, customRole, ...row }) => ({
    kind,
    name: [first, last].filter(Boolean).join(' ') || row.username,
    ...assignmentOf({ role: isRole(role) ? role : DEFAULT_ROLE, customRole }),
    ...row,
  }));
}

/** Like `membershipsOf`, for both kinds of account. */
export async function allMemberships(narrow: (query: Query) => Query): Promise<Membership[]> {
  const found: Membership[][] = [];
  for (const kind of accountKinds) found.push(await membershipsOf(kind, narrow));
  return found.flat();
}

export const membershipsInOrganization = (
  kind: AccountKind,
  account: number,
  organization: number
): Promise<Membership[]> =>
  membershipsOf(kind, (query) =>
    query.where('a.id', account).whereIn('g.id', groupIdsIn(organization))
  );

export function countListed(kind: AccountKind, group: number): Promise<number> {
  const { table, sourceColumn } = linkOf(GROUP, ACCOUNT_KINDS[kind].attribute);
  return countOf(from(table).where(sourceColumn, group));
}

/** A range of a group's direct members: its users, followed by its admin accounts. */
export async function membershipsIn(
  group: number,
  { offset = 0, limit }: { offset?: number; limit?: number }
): Promise<Membership[]> {
  const ofGroup = (query: Query): Query => query.where('g.id', group);
  if (!limit) return allMemberships(ofGroup);
  const users = await membershipsOf('user', (all) => ofGroup(all).offset(offset).limit(limit));
  if (users.length === limit) return users;
  const skipped = users.length > 0 ? 0 : Math.max(0, offset - (await countListed('user', group)));
  const admins = await membershipsOf('adminUser', (all) =>
    ofGroup(all)
      .offset(skipped)
      .limit(limit - users.length)
  );
  return [...users, ...admins];
}

export const ownersOf = (organization: number): Promise<Membership[]> =>
  allMemberships((query) =>
    query.whereIn('g.id', groupIdsIn(organization)).where('r.role', 'owner')
  );

export const asMember = ({
  id,
  documentId,
  kind,
  email,
  username,
  ...rest
}: Membership): Member => ({
  id,
  documentId,
  kind,
  email,
  username,
  ...assignmentOf(rest),
});

/** The same membership with another role. */
export const withRole = (membership: Membership, { role, customRole }: Assignment): Membership => ({
  ...membership,
  role,
  customRole,
});
