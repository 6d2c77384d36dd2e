import { join } from 'node:path';

import { uniqueName } from '../../../tests/support/fixtures';
import { SQL } from '../world';

/** By how much each figure may grow when the data grows tenfold. */
export const ONE = { job: 'one thing', ms: 3, cpu: 3, statements: 1.5, bytes: 1.5 };
export const SEARCH = { job: 'a search', ms: 15, cpu: 15, statements: 2, bytes: 1.5 };
export const LIST = { job: 'a whole list', ms: 15, cpu: 15, statements: 2, bytes: 15 };
export const BULK = { job: 'all rows', ms: 15, cpu: 15, statements: 12, bytes: 15, isHeavy: true };

/** Each row passes the checks of a single write. */
export const EACH = { ...BULK, job: 'each row', isUnbatched: true };

export const [PROJECT, TASK] = ['api::project.project', 'api::task.task'];
export const [organization, userGroup, team] = ['acme1', 'acmeg1', 'acmeg2'];
export const page = { pagination: { page: 2 } };
export const email = () => `${uniqueName('new')}@example.test`;
export const hostname = () => `${uniqueName('shop')}.test`;
export const idOf = async (made) => (await made).documentId;

export const newUser = async (w) => (await w.app.user()).id;
export const newMember = async (w) => (await w.app.user({ documentId: userGroup })).id;
export const newGroup = (w) => idOf(w.app.group('New', { parent: { documentId: userGroup } }));
export const newToken = async (w, group) => (await w.app.token(group && { documentId: group })).id;
export const invite = (w, who = { email: email() }, kind) =>
  w.app.service('invitation', 'create', { email: who.email, userGroup: team, kind });
export const newDomain = (w) =>
  w.app.service('domain', 'add', { organization, hostname: hostname() });

export async function publishedDomain(w) {
  const domain = await newDomain(w);
  w.dns.publish(domain);
  return domain.documentId;
}
export const verifiedDomain = async (w) =>
  idOf(w.app.service('domain', 'verify', { domain: await publishedDomain(w) }));

export async function invitedUser(w) {
  const as = await w.app.user();
  return { as, ...(await invite(w, as)) };
}

export async function invitedAdmin(w) {
  const { token, documentId } = await invite(w, w.invitee, 'adminUser');
  return { as: 'invitee', id: documentId, data: { token } };
}

export async function signUpToken(w) {
  const path = `/multi-tenant/manage/organizations/${organization}`;
  await w.staff.update(`${path}/new-editors`, { newEditors });
  const data = { email: email(), kind: 'adminUser' };
  return (await w.staff.create(`${path}/groups/${team}/members`, data)).invitation.token;
}
export const newEditors = { role: 'strapi-author', delegated: false };

/** A group with as many members as the tenant. */
export async function crowd(w) {
  const group = await newGroup(w);
  await w.load(SQL.members(`'acmeu' || n`, w.size, `'${group}'`));
  return group;
}

/** A project `<prefix>1` with as many tasks as the tenant has, or as many projects with one each. */
export const family = (w, parents = 1) =>
  w.make((prefix) => [
    SQL.owned('project', prefix, parents, `'${userGroup}'`),
    SQL.tasks(prefix, w.size, `'${prefix}' || 1 + n % ${parents}`, `'${userGroup}'`),
  ]);

export const ownerless = (w) => w.make((prefix) => SQL.owned('project', prefix, w.size));
export const using = async (w, call) => {
  await w.load('delete from projects_note_lnk', SQL.uses(w.size, 'acmep'));
  return call;
};
export const archiveOf = (w) => join(w.app.folder, 'acme.tar.gz');
export const exported = (w) =>
  (w.exported ??= w.app.service('transfer', 'export', { organization, file: archiveOf(w) }));

export async function doomed(w, call) {
  const slug = await w.tenant();
  return call(`${slug}1`, slug);
}

/** Makes it an app from before tenancy. No other case can run after this. */
export async function withoutTenants(w, call) {
  const tables = 'organizations, user_groups, tenancy_member_roles, projects, tasks, notes, files';
  await w.load(
    `truncate ${tables}, tenancy_invitations, tenancy_domains, tenancy_token_bindings cascade`
  );
  await w.load(`delete from up_users where document_id not like 'acme%'`);
  await ownerless(w);
  return call;
}

export function memberFile() {
  const body = new FormData();
  body.append('files', new Blob([`email\n${email()}\n`]), 'people.csv');
  return { body, query: { userGroup } };
}

export const entry = { contentType: PROJECT, documentId: 'acmep1' };
export const note = { contentType: 'api::note.note', documentId: 'note1' };
export const movable = async (w) =>
  `${await w.make((prefix) => SQL.owned('project', prefix, 1, `'${userGroup}'`))}1`;
export const staff = { as: 'staff' };

export async function platformToken(w) {
  const token = await w.app.token();
  await w.app.service('token', 'markPlatformWide', { token: token.id });
  return token;
}

export const OWN = '/manage/organizations/:organization';

export const given = (...args) => ({ args });
export const asOwner = (...args) => ({ as: 'owner', args });
