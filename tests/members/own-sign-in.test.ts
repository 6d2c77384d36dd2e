import { useApp } from '../support/app';
import { uniqueName } from '../support/fixtures';
import { text, userGroup } from '../support/schemas';

const app = useApp({
  types: { project: { tenancy: { scoped: true }, attributes: { name: text, userGroup } } },
});

beforeAll(() =>
  app.run((strapi) => {
    strapi
      .plugin('users-permissions')
      .service('providers-registry')
      .add('sso', {
        enabled: true,
        authCallback: ({ accessToken }) => ({ email: accessToken, username: 'same-name' }),
      });
    strapi.plugin('email').service('email').send = async () => undefined;
  })
);

const newEmail = () => `${uniqueName('sso')}@example.test`;

/** A sign-in route of the app's. It also tries what it should not be able to. */
async function signIn(strapi, email, other) {
  const service = (name) => strapi.plugin('users-permissions').service(name);
  const { id } = await service('providers').connect('sso', { access_token: email });
  await service('user').edit(id, { username: email });
  return {
    id,
    username: (await service('user').fetchAuthenticatedUser(id)).username,
    seen: (await service('user').fetchAll()).map((user) => user.id),
    other: await service('user').edit(other, { blocked: true }),
  };
}

describe('an app’s own sign-in route', () => {
  it('registers and finds an account through a provider, and reaches only that one', async () => {
    const { rival } = await app.acme();
    const email = newEmail();

    const first = await app.visitor.runWithoutAuth(signIn, email, rival.id);
    const second = await app.visitor.run(signIn, email, rival.id);

    expect(first).toEqual({
      id: expect.any(Number),
      username: email,
      seen: [first.id],
      other: null,
    });
    expect(second).toEqual(first);
    expect((await app.visitor.get('users')).body).toEqual([]);
  });

  it('cannot register an address that another tenant’s account has', async () => {
    const { rival } = await app.acme();

    const message = await app.visitor.run(
      (strapi, email) =>
        strapi
          .plugin('users-permissions')
          .service('providers')
          .connect('sso', { access_token: email })
          .catch((error) => error.message),
      rival.email
    );

    expect(message).toBe('Email is already taken.');
  });

  it('finds the account of a token that it verifies, and no colleague', async () => {
    const { frontend, backend } = await app.acme();

    const emails = await app.visitor.runWithoutAuth(
      async (strapi, jwt, other) => {
        const service = (name) => strapi.plugin('users-permissions').service(name);
        const { id } = await service('jwt').verify(jwt);
        const emailOf = async (id) => (await service('user').fetchAuthenticatedUser(id))?.email;
        return [await emailOf(id), await emailOf(other)];
      },
      frontend.jwt,
      backend.id
    );

    expect(emails).toEqual([frontend.email, null]);
  });

  it('sends a confirmation mail whose token is stored', async () => {
    const { id, documentId, email } = await app.user();

    await app.visitor.run(
      (strapi, user) =>
        strapi.plugin('users-permissions').service('user').sendConfirmationEmail(user),
      { id, email }
    );

    const stored = await app.documents('plugin::users-permissions.user', 'findOne', { documentId });
    expect(stored.confirmationToken).toEqual(expect.any(String));
  });
});

describe.each(['legacy-support', 'refresh'])('with %s tokens', (mode) => {
  const configure = (jwtManagement, confirms = false) =>
    app.run(
      async (strapi, jwtManagement, confirms) => {
        strapi.config.set('plugin::users-permissions.jwtManagement', jwtManagement);
        const store = strapi.store({ type: 'plugin', name: 'users-permissions', key: 'advanced' });
        await store.set({ value: { ...(await store.get()), email_confirmation: confirms } });
      },
      jwtManagement,
      confirms
    );

  /** Calls an action of the auth controller, and then reads and changes the account. */
  async function extended(strapi, action, body) {
    const plugin = strapi.plugin('users-permissions');
    const ctx = strapi.requestContext.get();
    Object.assign(ctx, { params: {} }).request.body = body;
    await plugin.controller('auth')[action](ctx);
    const seen = await plugin.service('user').fetchAll();
    const saved = await plugin
      .service('user')
      .edit(seen[0].id, { resetPasswordToken: seen[0].email });
    return {
      seen: seen.map(({ email }) => email),
      saved: saved.email,
      refreshToken: ctx.body.refreshToken,
    };
  }

  afterEach(() => configure('legacy-support'));

  it('leaves a request the account that it has registered or signed in, and no other', async () => {
    await app.acme();
    const [email, unconfirmed, password] = [newEmail(), newEmail(), 'a-long-password'];
    const reaches = async (own, action, body) => {
      const result = await app.visitor.run(extended, action, body);
      expect([action, result.seen, result.saved]).toEqual([action, [own], own]);
      return result;
    };
    await configure(mode);

    await reaches(email, 'register', { username: email, email, password });
    await reaches(email, 'resetPassword', {
      code: email,
      password,
      passwordConfirmation: password,
    });
    const { refreshToken } = await reaches(email, 'callback', { identifier: email, password });
    if (mode === 'refresh') await reaches(email, 'refresh', { refreshToken });
    await configure(mode, true);
    await reaches(unconfirmed, 'register', { username: unconfirmed, email: unconfirmed, password });
  });
});

it('gives the account of a token that it issues to a visitor’s request, and not to a tenant’s', async () => {
  const { head, rival } = await app.acme();
  const issue = async (strapi, id) => {
    const service = (name) => strapi.plugin('users-permissions').service(name);
    await service('jwt').issue({ id });
    return (await service('user').fetch(id))?.email ?? null;
  };

  expect(await app.visitor.run(issue, rival.id)).toBe(rival.email);
  for (const tenant of [head, await app.token(head.group, 'owner')])
    expect(await tenant.run(issue, rival.id)).toBeNull();
});
