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
