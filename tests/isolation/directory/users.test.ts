import { useApp } from '../../support/app';
import { uniqueName } from '../../support/fixtures';
import { scoped, uid } from '../../support/schemas';

const app = useApp({ ...scoped, graphql: true });

const post = (path, body, who = app.visitor) => who.send('POST', path, { body });
const idsSeenBy = async (who) =>
  (await who.get('users')).body.map(({ id }) => id).sort((a, b) => a - b);

it('shows only the people of the caller’s organizations', async () => {
  const { head, engineering, frontend, backend, rival } = await app.acme();
  const loner = await app.user();

  expect(await idsSeenBy(frontend)).toEqual([head.id, engineering.id, frontend.id, backend.id]);
  expect([await idsSeenBy(rival), await idsSeenBy(loner), await idsSeenBy(app.visitor)]).toEqual([
    [rival.id],
    [loner.id],
    [],
  ]);
  expect((await rival.get('users/count')).body).toBe(1);
  expect((await rival.get(`users/${head.id}`)).body).toEqual(
    (await rival.get('users/999999')).body
  );
  expect(
    (await rival.graphql('{ usersPermissionsUsers { username } }')).data.usersPermissionsUsers
  ).toEqual([{ username: rival.username }]);
});

it('links only to those people', async () => {
  const { frontend, backend, rival } = await app.acme();

  expect((await frontend.post('projects', { lead: rival.id })).status).toBe(400);
  expect(
    (await frontend.create('projects', { lead: backend.id }, { populate: 'lead' })).lead.id
  ).toBe(backend.id);
});

it('changes only the caller’s own account', async () => {
  const { frontend, backend, rival } = await app.acme();
  const rename = (who, { id }) =>
    who.send('PUT', `users/${id}`, { body: { username: uniqueName('renamed') } });

  expect((await rename(frontend, backend)).code).toBe('OWN_ACCOUNT_ONLY');
  expect((await rename(frontend, rival)).status).toBe(404);
  expect((await frontend.delete(`users/${backend.id}`)).code).toBe('OWN_ACCOUNT_ONLY');
  await frontend.delete(`users/${rival.id}`);
  expect(
    (
      await post(
        'users',
        { username: 'new', email: 'new@example.test', password: 'password', role: 1 },
        frontend
      )
    ).error.message
  ).toContain('invite');

  for (const other of [backend, rival])
    expect((await other.get('users/me')).body.username).toBe(other.username);
  expect((await rename(frontend, frontend)).status).toBe(200);
});

it('keeps emails and usernames unique across the app', async () => {
  const { frontend, rival } = await app.acme();
  const change = (body) => frontend.send('PUT', `users/${frontend.id}`, { body });

  expect((await change({ email: rival.email.toUpperCase() })).status).toBe(400);
  expect((await change({ username: rival.username })).status).toBe(400);
  expect(
    (
      await post('auth/local/register', {
        username: 'other',
        email: rival.email,
        password: 'password',
      })
    ).status
  ).toBe(400);
  expect((await change({ email: `${uniqueName('free')}@example.test` })).status).toBe(200);
});

it('lets people register, sign in and reset their password', async () => {
  const account = {
    username: 'newcomer',
    email: 'newcomer@example.test',
    password: 'first-password',
  };
  await app.run(
    (strapi) => void (strapi.plugin('email').service('email').send = async () => undefined)
  );

  const { jwt } = (await post('auth/local/register', account)).body;
  await post('auth/forgot-password', { email: account.email });
  const { resetPasswordToken: code } = await app.run((strapi) =>
    strapi.db.query('plugin::users-permissions.user').findOne({ where: { username: 'newcomer' } })
  );
  await post('auth/reset-password', {
    code,
    password: 'second-password',
    passwordConfirmation: 'second-password',
  });

  expect(
    (await post('auth/local', { identifier: account.email, password: 'second-password' })).status
  ).toBe(200);
  const { data } = await app.visitor.graphql(
    'mutation { login(input: { identifier: "newcomer", password: "second-password" }) { user { email } } }'
  );
  expect(data.login.user.email).toBe(account.email);
  const me = app.visitor.with({ Authorization: `Bearer ${jwt}`, 'X-Tenant-ID': 'not-mine' });
  expect((await me.get('users/me')).body.email).toBe(account.email);
});

it('tells a bound API token what it takes to change accounts', async () => {
  const { head } = await app.acme();
  const token = await app.token(head.group, 'manager');

  const { code, error } = await token.send('PUT', `users/${head.id}`, { body: { blocked: true } });

  expect([code, error.message]).toEqual([
    'OWN_ACCOUNT_ONLY',
    expect.stringContaining('platform-wide'),
  ]);
});

describe('admin accounts in the content API', () => {
  const list = async (strapi) =>
    [
      await strapi.db.query('admin::user').findMany(),
      await strapi.documents('admin::user').findMany(),
    ].map((all) => all.map(({ id }) => id));

  it('are those of the caller’s organizations, and cannot be changed', async () => {
    const { head, rival } = await app.acme();
    const [own, foreign] = [
      await app.admin({ group: head.group }),
      await app.admin({ group: rival.group }),
    ];
    const staff = await app.admin({ actions: 'super' });
    const change = async (strapi, id) => {
      const admins = strapi.db.query('admin::user');
      await admins.update({ where: { id }, data: { firstname: 'Changed' } }).catch(() => null);
      await admins.delete({ where: { id } }).catch(() => null);
    };

    for (const who of [head, await app.token(head.group)])
      expect(await who.run(list)).toEqual([[own.id], [own.id]]);
    expect(await app.visitor.run(list)).toEqual([[], []]);
    expect(await app.visitor.runWithoutAuth(list)).toEqual([[], []]);
    expect(
      await app.run(
        (strapi, user) =>
          strapi
            .plugin('multi-tenant')
            .service('scope')
            .runAs({ user }, () => strapi.db.query('admin::user').count()),
        head.id
      )
    ).toBe(1);
    for (const { id } of [own, foreign, staff])
      for (const who of [head, app.visitor]) await who.run(change, id);
    const unchanged = await app.run((strapi) =>
      strapi.db.query('admin::user').count({ where: { firstname: { $ne: 'Changed' } } })
    );
    expect(unchanged).toBe(3);
  });

  it('stay the creators of what a user publishes', async () => {
    const { head } = await app.acme();
    const staff = await app.admin({ actions: 'super' });
    const { documentId } = await app.documents(uid('policy'), 'create', {
      data: {
        name: 'Draft',
        userGroup: head.group.documentId,
        createdBy: staff.id,
        updatedBy: staff.id,
      },
    });

    await head.update(`policies/${documentId}`, { name: 'Published' });
    await head.run(
      (strapi, uid, documentId) => strapi.documents(uid).discardDraft({ documentId }),
      uid('policy'),
      documentId
    );
    await head.run(
      (strapi, uid, documentId) => strapi.documents(uid).clone({ documentId, data: {} }),
      uid('policy'),
      documentId
    );

    for (const status of ['published', 'draft'])
      expect(
        await app.documents(uid('policy'), 'findOne', {
          documentId,
          status,
          populate: 'createdBy',
        })
      ).toMatchObject({ name: 'Published', createdBy: { id: staff.id } });
  });

  it('still reset their password in the panel', async () => {
    const { id, email } = await app.admin();
    await app.run(
      (strapi) => void (strapi.plugin('email').service('email').send = async () => undefined)
    );
    await app.run(
      (strapi, email) => strapi.service('admin::auth').forgotPassword({ email }),
      email
    );
    const { resetPasswordToken } = await app.run(
      (strapi, id) => strapi.db.query('admin::user').findOne({ where: { id } }),
      id
    );

    const reset = await post('/admin/reset-password', {
      resetPasswordToken,
      password: 'Another-password1',
    });

    expect([reset.status, (await app.visitor.read('/admin/init')).hasAdmin]).toEqual([200, true]);
  });
});
