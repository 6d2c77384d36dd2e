import { useInbox } from '../support/inbox';
import { app, tenant } from './sharing.setup';

const inbox = useInbox(app);

let acme, globex;

beforeAll(async () => {
  [acme, globex] = [await tenant('Acme', { slug: 'fixed' }), await tenant('Globex')];
  await app.run(async (strapi) => {
    const store = strapi.store({ type: 'plugin', name: 'users-permissions', key: 'advanced' });
    await store.set({
      value: { ...(await store.get()), email_reset_password: 'https://app.test/account/reset' },
    });
  });
});

async function linkFrom(asker, { email }, route = 'forgot-password') {
  expect((await asker.send('POST', `auth/${route}`, { body: { email } })).status).toBe(200);
  return /https?:[^\s<?]+/.exec(inbox.at(-1).html)[0];
}

describe('a mail with an account’s secret', () => {
  it('links to the site on which it was asked for, at the platform’s own host', async () => {
    const onOwnHost = app.visitor.with({ Origin: 'https://own.example' });
    const member = await app.user(acme.group);
    await app.run(
      (strapi, id) =>
        strapi.db
          .query('plugin::users-permissions.user')
          .update({ where: { id }, data: { confirmed: false } }),
      member.id
    );

    expect(await linkFrom(acme.visitor, member)).toBe('https://fixed.sites.test/account/reset');
    expect(await linkFrom(onOwnHost, member)).toBe('https://fixed.sites.test/account/reset');
    expect(await linkFrom(acme.visitor, member, 'send-email-confirmation')).toBe(
      'https://fixed.sites.test/api/auth/email-confirmation'
    );
  });

  it('keeps the app’s link for an organization that the account is not in, or none', async () => {
    for (const asker of [globex.visitor, app.visitor, app.visitor.in('missing')])
      expect(await linkFrom(asker, acme.owner)).toBe('https://app.test/account/reset');
  });
});
