import { exportOf, importInto, purgeFrom } from '../support/archives';
import { rowCounts } from '../support/customer';
import { uniqueName } from '../support/fixtures';
import { scoped } from '../support/schemas';
import { at, manage } from '../support/screens';
import { useSharedApp } from '../support/shared-app';

const USER = 'plugin::users-permissions.user';

const app = useSharedApp(scoped);

let staff;
beforeAll(async () => {
  staff = await app.admin({ actions: 'super' });
});

const newAddress = () => `${uniqueName('boss')}@initech.test`;

async function succeed(who, method, path, body) {
  const response = await who.send(method, path, { body });
  expect([response.error, response.status < 300]).toEqual([undefined, true]);
  return response.body;
}

async function register(email) {
  const body = { email, username: uniqueName('user'), password: 'a-long-password' };
  const { jwt, user } = await succeed(app.visitor, 'POST', 'auth/local/register', body);
  return { ...app.visitor.with({ Authorization: `Bearer ${jwt}` }), ...user };
}

const rename = (user, email) => succeed(user, 'PUT', `users/${user.id}`, { email });
const saveAsStaff = ({ documentId }, body) =>
  succeed(staff, 'PUT', `/content-manager/collection-types/${USER}/${documentId}`, body);

const createFor = (email, kind) =>
  staff.create(manage('organizations'), { name: 'Initech', owner: { email, kind } });

async function membersOf(organization) {
  const [root] = await staff.read(at(organization, 'groups'));
  const members = await app.service('member', 'list', { userGroup: root.documentId });
  return members.map(({ id, role }) => [id, role]);
}

describe('an address that staff give', () => {
  it.each([
    [
      'an editor typed it into their profile',
      'adminUser',
      async (email) => succeed(await app.admin(), 'PUT', '/admin/users/me', { email }),
    ],
    [
      'one of the staff typed it into their own profile',
      'adminUser',
      async (email) =>
        succeed(await app.admin({ actions: 'super' }), 'PUT', '/admin/users/me', { email }),
    ],
    [
      'staff saved a stale form, with what an editor had typed',
      'adminUser',
      async (email) => {
        const editor = await app.admin();
        for (const typed of [email, newAddress(), newAddress()])
          await succeed(editor, 'PUT', '/admin/users/me', { email: typed });
        await succeed(staff, 'PUT', `/admin/users/${editor.id}`, { email, firstname: 'Edited' });
      },
    ],
    [
      'staff saved a stale form, with what someone had registered with',
      'user',
      async (email) => {
        const user = await register(email);
        await rename(user, newAddress());
        await saveAsStaff(user, { email });
      },
    ],
    ['someone registered with it', 'user', register],
    ['a confirmed user changed to it', 'user', async (email) => rename(await app.user(), email)],
    [
      'staff saved the account that was registered with it',
      'user',
      async (email) => saveAsStaff(await register(email), { email, blocked: false }),
    ],
    [
      'the app’s unscoped code took it from a request',
      'user',
      (email) =>
        app.visitor.run(
          (strapi, email) =>
            strapi
              .plugin('multi-tenant')
              .service('scope')
              .runUnscoped(() =>
                strapi.db.query('plugin::users-permissions.user').create({ data: { email } })
              ),
          email
        ),
    ],
    [
      'its holder accepted an invitation whose token they were handed',
      'user',
      async (email) => {
        const [{ rival }, holder] = [await app.acme(), await register(email)];
        const input = { email, userGroup: rival.group.documentId };
        const { token } = await app.service('invitation', 'create', input);
        await holder.create('multi-tenant/invitations/accept', { token });
      },
    ],
  ])('is only invited if %s', async (_, kind, claim) => {
    const email = newAddress();
    await claim(email);

    const organization = await createFor(email, kind);
    const [root] = await staff.read(at(organization, 'groups'));
    const added = await staff.create(at(organization, `groups/${root.documentId}/members`), {
      email,
      kind,
    });

    expect(await membersOf(organization)).toEqual([]);
    expect([organization.invitation.email, added.invitation.email]).toEqual([email, email]);
  });

  it('seats whoever registered with it, once they show the invitation’s token', async () => {
    const boss = await register(newAddress());
    const organization = await createFor(boss.email, 'user');

    await boss.create('multi-tenant/invitations/accept', { token: organization.invitation.token });

    expect(await membersOf(organization)).toEqual([[boss.id, 'owner']]);
  });

  it('seats an account at once if staff entered its address', async () => {
    const [forEditor, forUser] = [newAddress(), newAddress()];
    const [role] = await staff.read('/admin/roles');
    const body = { email: forEditor, firstname: 'Boss', roles: [role.id] };
    const { data: editor } = await succeed(staff, 'POST', '/admin/users', body);
    const user = await register(newAddress());
    await saveAsStaff(user, { email: forUser });
    await rename(user, forUser);

    expect(await membersOf(await createFor(forEditor, 'adminUser'))).toEqual([
      [editor.id, 'owner'],
    ]);
    expect(await membersOf(await createFor(forUser, 'user'))).toEqual([[user.id, 'owner']]);
  });

  it('is only invited once its holder has given it up and taken it again', async () => {
    const user = await app.user();
    await rename(user, newAddress());
    await rename(user, user.email);

    expect(await membersOf(await createFor(user.email, 'user'))).toEqual([]);
  });

  it('seats an account to which staff gave back its proved address', async () => {
    const user = await app.user();
    await rename(user, newAddress());
    await saveAsStaff(user, { email: user.email });

    expect(await membersOf(await createFor(user.email, 'user'))).toEqual([[user.id, 'owner']]);
  });

  it('leaves no record once the account is deleted', async () => {
    const before = (await rowCounts(app)).tenancy_store;
    const user = await register(newAddress());
    await rename(user, newAddress());
    await saveAsStaff(user, { email: newAddress() });

    await app.documents(USER, 'delete', { documentId: user.documentId });

    expect((await rowCounts(app)).tenancy_store).toBe(before);
  });
});

describe('an address in an archive', () => {
  /** An organization that was exported and purged. Its owner led its one project. */
  async function archived() {
    const owner = await register(newAddress());
    const input = { name: 'Initech', owner: owner.id };
    const organization = await app.service('organization', 'provision', input);
    await owner.create('projects', { name: 'Launch', lead: owner.id });
    const { file } = await exportOf(app, organization);
    await purgeFrom(app, organization);
    return { owner, organization, file };
  }

  const leadsIn = async ({ documentId }) => {
    const filters = { userGroup: { organization: { documentId } } };
    const params = { filters, populate: 'lead' };
    const projects = await app.documents('api::project.project', 'findMany', params);
    return projects.map((project) => project.lead?.id ?? null);
  };

  async function withoutAccount() {
    const found = await archived();
    await app.documents(USER, 'delete', { documentId: found.owner.documentId });
    return found;
  }

  it('stays with the account that had it, and not with the one that took it over', async () => {
    const { owner, organization, file } = await archived();
    await rename(owner, newAddress());
    await register(owner.email);

    expect(await importInto(app, file)).toMatchObject({ unmatched: [], lostLinks: [] });
    expect(await membersOf(organization)).toEqual([[owner.id, 'owner']]);
    expect(await leadsIn(organization)).toEqual([owner.id]);
  });

  it('gives neither seat nor entries to someone who registered with it', async () => {
    const { owner, organization, file } = await withoutAccount();
    await register(owner.email);

    expect((await importInto(app, file)).unmatched).toMatchObject([
      { email: owner.email, unproved: true, memberships: [{ role: 'owner' }] },
    ]);
    expect([await membersOf(organization), await leadsIn(organization)]).toEqual([[], [null]]);
  });

  it('is not won by a tenant who creates an account with the documentId beside it', async () => {
    const { owner, organization, file } = await withoutAccount();
    const [tenant, platform] = [await app.user(), await app.token()];
    await app.service('token', 'markPlatformWide', { token: platform.id });
    const create = (who, documentId) => {
      const account = { username: uniqueName('user'), email: newAddress(), password: 'password' };
      return who.send('POST', 'users', { body: { ...account, role: 1, documentId } });
    };

    for (const documentId of [owner.documentId, [owner.documentId]])
      expect((await create(tenant, documentId)).error.message).toContain('documentId');
    expect((await create(tenant, undefined)).error.message).toContain('only your own account');
    const { id } = (await create(platform, owner.documentId)).body;
    await importInto(app, file);
    expect(await membersOf(organization)).toEqual([[id, 'owner']]);
  });

  it.each([
    ['that the platform made for it', (email) => app.user(undefined, undefined, email), {}],
    ['that registered with it, if told to trust', register, { trustAddresses: true }],
  ])('gives both to an account %s', async (_, create, options) => {
    const { owner, organization, file } = await withoutAccount();
    const { id } = await create(owner.email);

    expect((await importInto(app, file, options)).unmatched).toEqual([]);
    expect(await membersOf(organization)).toEqual([[id, 'owner']]);
    expect(await leadsIn(organization)).toEqual([id]);
  });
});
