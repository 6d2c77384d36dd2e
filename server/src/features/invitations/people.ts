import memoize from 'lodash/memoize.js';

import { normalizeEmail } from '../../common/email';
import { type Assignment, assignmentOf, isPlainOwner } from '../../common/roles';
import { type AccountKind, accountKinds } from '../../common/uids';
import { getService } from '../../core/api/get-service';
import { parse } from '../../core/api/input';
import { listQuery, pageOf } from '../../core/api/paging';
import { currentGrant } from '../../core/api/screens';
import { currentAccess } from '../../core/context/current-access';
import { groupIdsIn } from '../../core/ownership/group-tree';
import { wantsConfirmation } from '../../strapi/app/credentials';
import type { Place } from '../../types';
import type { Admission, PageOf, Person, PersonRow } from '../../types/screens';
import { accountByTrustedEmail, accountInputOf, personInput } from '../members/accounts';
import { customRoleName, customRolesOf } from '../members/assignment';
import { roleFields } from '../members/inputs';
import { mayAssign } from '../members/may-assign';
import { asShownMember } from '../members/member-emails';
import { allMemberships, type Membership, membershipsOf, ownersOf } from '../members/members';
import { placeOf } from '../members/memberships';
import { groupTree } from '../organizations/group-screen';
import { requireGroup } from '../organizations/groups';
import { signUpChannel } from './issue';
import { asInvitations, managedInvitations } from './list';
import { mailWelcome } from './mail';
import { groupNames } from './member-file/group-names';
import { toCsv } from './member-file/write';
import { findRecords } from './records';
import { invite } from './screen';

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
  // An inactive admin account without a registration token did register, and was then deactivated.
  return kind === 'user' || account.pending ? 'unregistered' : 'blocked';
}

/** One row for each member of the groups that the caller can access. */
async function members(organization: number): Promise<PersonRow[]> {
  const accessible = new Map((await groupTree()).map(({ id, documentId }) => [id, documentId]));
  const access = await currentAccess();
  const mustConfirm = await wantsConfirmation();
  const owners = (await ownersOf(organization)).filter(isPlainOwner);
  const isLastOwner = (kind: AccountKind, id: number): boolean =>
    owners.length > 0 && owners.every((owner) => owner.kind === kind && owner.id === id);
  const mayChange = memoize(
    ({ group, ...role }: Membership) => mayAssign(access, { group, organization }, role),
    ({ group, role, customRole }) => `${group} ${role} ${customRole}`
  );
  const rows = new Map<string, PersonRow>();
  for (const kind of accountKinds) {
    const memberships = await membershipsOf(kind, (query) =>
      query.whereIn('g.id', groupIdsIn(organization)).select(COLUMNS[kind])
    );
    const beyondCaller = new Set<number>();
    for (const membership of memberships)
      if (!(await mayChange(membership))) beyondCaller.add(membership.id);
    for (const membership of memberships) {
      const { id, group } = membership;
      const userGroup = accessible.get(group);
      if (!userGroup) continue;
      const { email, name = membership.name } = asShownMember(membership, access, {
        group,
        organization,
      });
      const status = statusOf(kind, membership as Standing, mustConfirm);
      const removable = !beyondCaller.has(id) && !isLastOwner(kind, id);
      const row = rows.get(`${kind} ${id}`) ?? {
        kind,
        id,
        email,
        name,
        status,
        removable,
        places: [],
      };
      row.email ??= email;
      const isLast = isPlainOwner(membership) && owners.length === 1;
      const isChangeable = !isLast && (await mayChange(membership));
      row.places.push({ userGroup, ...assignmentOf(membership), isChangeable });
      rows.set(`${kind} ${id}`, row);
    }
  }
  return [...rows.values()];
}

/**
 * Lists the members of the caller's groups and the people invited to them, with or without
 * accounts.
 */
export async function listPeople(query: unknown): Promise<PageOf<PersonRow>> {
  const paging = parse(listQuery, query);
  const { organization } = await currentGrant();
  const rows = await members(organization.id);
  const byEmail = new Map(
    rows.map((row) => [`${row.kind} ${normalizeEmail(row.email ?? '')}`, row])
  );
  const managed = await managedInvitations({ organization: organization.documentId });
  const invitations = await asInvitations(await findRecords({ ...managed, maxUses: null }));
  const groups = new Map((await groupTree()).map(({ documentId, id }) => [documentId, id]));
  const access = await currentAccess();
  for (const { documentId, kind, email, role, customRole, status, ...place } of invitations) {
    const userGroup = place.userGroup.documentId;
    const shown = status === 'pending' ? 'invited' : status;
    const known = byEmail.get(`${kind} ${email}`);
    const row: PersonRow = known ?? {
      kind,
      id: null,
      email,
      name: null,
      status: shown,
      removable: true,
      places: [],
    };
    if (!known) rows.push(row);
    byEmail.set(`${kind} ${email}`, row);
    if (row.id === null) {
      if (shown === 'invited') row.status = shown;
      const owner = { group: groups.get(userGroup) ?? null, organization: organization.id };
      row.removable &&= await mayAssign(access, owner, { role, customRole });
    }
    row.places.push({ userGroup, role, customRole, invitation: { documentId, status } });
  }
  rows.sort((a, b) => (a.email ?? a.name ?? '').localeCompare(b.email ?? b.name ?? ''));
  return pageOf(rows, paging, ({ email, name }) => [email, name]);
}

/** Tells a person that staff have added them, wherever an invitation would have been mailed. */
export async function welcome(
  person: Person,
  { organization }: Pick<Place, 'organization'>,
  given: Assignment
): Promise<Admission['mail']> {
  if (!organization) return 'skipped';
  const signsUp = (await signUpChannel(organization.documentId)) !== null;
  const role = (await customRoleName(given)) ?? given.role;
  return mailWelcome(person, { name: organization.name, role }, signsUp);
}

const admissionInput = personInput.extend(roleFields);

/**
 * Staff add the account directly if its email address is trusted. A tenant always sends an
 * invitation, so the answer does not reveal whether the email address has an account.
 */
export async function addOrInvite(group: unknown, input: unknown): Promise<Admission> {
  const { role, customRole, ...person } = parse(admissionInput, input);
  const target = await requireGroup(group);
  const userGroup = target.documentId;
  const account = (await currentAccess()).platform && (await accountByTrustedEmail(person));
  if (!account) return { invitation: await invite({ ...person, userGroup, role, customRole }) };
  const member = await getService('member').add({
    userGroup,
    role,
    customRole,
    ...accountInputOf(account),
  });
  return { member, mail: await welcome(person, await placeOf(target), member) };
}

/** A CSV file of the members of the caller's groups, in the columns that "Invite many" reads. */
export async function exportMembers(): Promise<string> {
  const { organization } = await currentGrant();
  const groups = await groupTree();
  const { pathOf } = groupNames(groups);
  const paths = new Map(groups.map((group) => [group.id, pathOf(group)]));
  const memberships = await allMemberships((all) =>
    all.whereIn('g.id', groupIdsIn(organization.id))
  );
  const access = await currentAccess();
  const customRoles = await customRolesOf(organization.id);
  const roleNames = new Map(customRoles.map(({ documentId, name }) => [documentId, name]));
  const rows = memberships.flatMap((membership) => {
    const { group, customRole } = membership;
    const owner = { group, organization: organization.id };
    const { email, role, kind, username } = asShownMember(membership, access, owner);
    const path = paths.get(group);
    return path === undefined
      ? []
      : [
          [
            email,
            path,
            customRole ? (roleNames.get(customRole) ?? customRole) : role,
            kind,
            username,
          ],
        ];
  });
  // Excel reads UTF-8 only after a byte-order mark.
  return `\ufeff${toCsv([['email', 'group', 'role', 'kind', 'username'], ...rows])}`;
}
