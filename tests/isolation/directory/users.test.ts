import { useApp } from '../../support/app';
import { uniqueName } from '../../support/fixtures';
import { scoped } from '../../support/schemas';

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
