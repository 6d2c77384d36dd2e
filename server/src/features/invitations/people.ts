import { normalizeEmail } from '../../common/email';
import { type AccountKind, accountKinds } from '../../common/uids';
import { getService } from '../../core/api/get-service';
import { parse } from '../../core/api/input';
import { listQuery, pageOf } from '../../core/api/paging';
import { currentGrant } from '../../core/api/screen-actions';
import { currentReach } from '../../core/context/reach';
import { wantsConfirmation } from '../../strapi/app/credentials';
import type { PageOf, PersonRow } from '../../types/screens';
import { asShownMember } from '../members/member-emails';
import { membershipsOf } from '../members/members';
import { groupTree } from '../organizations/group-screen';
import { groupIdsIn } from '../organizations/groups';

const COLUMNS: Record<AccountKind, Record<string, string>> = {
  user: { registered: 'a.confirmed', blocked: 'a.blocked' },
  adminUser: {
    registered: 'a.is_active',
    blocked: 'a.blocked',
    pending: 'a.registration_token',
  },
};

type Standing = Partial<Record<'registered' | 'blocked' | 'pending', unknown>>;

function statusOf(kind: AccountKind, account: Standing, mustConfirm: boolean): PersonRow['status'] {
  if (account.blocked) return 'blocked';
  if (account.registered || (kind === 'user' && !mustConfirm)) return 'active';
  // An admin account that was deactivated has used its registration token.
  return kind === 'user' || account.pending ? 'unregistered' : 'blocked';
}

/** One row for each member of the groups that the caller reaches. */
async function members(organization: number): Promise<PersonRow[]> {
  const reached = new Map((await groupTree()).map(({ id, documentId }) => [id, documentId]));
  const reach = await currentReach();
  const mustConfirm = await wantsConfirmation();
  const rows = new Map<string, PersonRow>();
  for (const kind of accountKinds) {
    const memberships = await membershipsOf(kind, (query) =>
      query.whereIn('g.id', groupIdsIn(organization)).select(COLUMNS[kind])
    );
    for (const membership of memberships) {
      const { id, group, role } = membership;
      const userGroup = reached.get(group);
      if (!userGroup) continue;
      const { email, name = membership.name } = asShownMember(membership, reach, {
        group,
        organization,
      });
      const status = statusOf(kind, membership as Standing, mustConfirm);
      const row = rows.get(`${kind} ${id}`) ?? { kind, email, name, status, places: [] };
      row.email ??= email;
      row.places.push({ userGroup, role, invited: false });
      rows.set(`${kind} ${id}`, row);
    }
  }
  return [...rows.values()];
}

/** Members, and those whom the caller's groups have invited, who may or may not have an account. */
export async function listPeople(query: unknown): Promise<PageOf<PersonRow>> {
  const paging = parse(listQuery, query);
  const { organization } = await currentGrant();
  const rows = await members(organization.id);
  const byAddress = new Map(
    rows.map((row) => [`${row.kind} ${normalizeEmail(row.email ?? '')}`, row])
  );
  const invitations = await getService('invitation').list({
    organization: organization.documentId,
  });
  for (const { kind, email, role, userGroup, expired } of invitations) {
    if (!email) continue;
    const known = byAddress.get(`${kind} ${email}`);
    const row: PersonRow = known ?? { kind, email, name: null, status: 'expired', places: [] };
    if (!known) rows.push(row);
    byAddress.set(`${kind} ${email}`, row);
    if (row.status === 'expired' && !expired) row.status = 'invited';
    row.places.push({ userGroup: userGroup.documentId, role, invited: true });
  }
  rows.sort((a, b) => (a.email ?? a.name ?? '').localeCompare(b.email ?? b.name ?? ''));
  return pageOf(rows, paging, ({ email, name }) => [email, name]);
}
