import { scoped } from '../support/schemas';
import { at, DELETE } from '../support/screens';
import { useSharedApp } from '../support/shared-app';

const app = useSharedApp(scoped);

const purge = ({ documentId }, more) =>
  app.service('organization', 'purge', { organization: documentId, ...more });
const signsIn = async (who, path) => (await who.get(path)).status === 200;
const emailsIn = ({ accounts }) => accounts.map(({ email }) => email).sort();

/** Two of its members belong nowhere else, and one of them is in two of its groups. */
async function customer() {
  const [organization, other] = [await app.organization(), await app.organization()];
  const root = await app.group('Root', { organization });
  const [team, elsewhere] = [
    await app.group('Team', { parent: root }),
    await app.group('Root', { organization: other }),
  ];
  const [owner, consultant] = [await app.user(root, 'owner'), await app.user(team)];
  await app.service('member', 'add', { userGroup: team.documentId, user: owner.id });
  await app.service('member', 'add', { userGroup: elsewhere.documentId, user: consultant.id });
  const editor = await app.admin({ group: root, role: 'owner', actions: [DELETE] });
  const staff = await app.admin({ group: root, actions: 'super' });
  const stranger = await app.user();
  const whoSignsIn = async () => [
    ...(await Promise.all([owner, consultant, stranger].map((who) => signsIn(who, 'users/me')))),
    ...(await Promise.all([editor, staff].map((who) => signsIn(who, '/admin/users/me')))),
  ];
  return { organization, root, owner, editor, staff, whoSignsIn };
}

it('lists the accounts that belong nowhere else, and then deletes just those', async () => {
  const { organization, owner, editor, whoSignsIn } = await customer();
  const doomed = [owner.email, editor.email].sort();

  expect(emailsIn(await purge(organization, { accounts: true, dryRun: true }))).toEqual(doomed);
  expect(await whoSignsIn()).not.toContain(false);

  expect(emailsIn(await purge(organization, { accounts: true }))).toEqual(doomed);
  expect(await whoSignsIn()).toEqual([false, true, true, false, true]);
});

it('keeps every account unless it is asked', async () => {
  const { organization, whoSignsIn } = await customer();

  expect(await purge(organization)).not.toHaveProperty('accounts');
  expect(await whoSignsIn()).not.toContain(false);
});

it('is for staff, and changes nothing when an owner asks', async () => {
  const { organization, owner, editor, staff, whoSignsIn } = await customer();
  const data = { confirm: organization.slug, accounts: true };

  const refused = [
    await owner.post(`multi-tenant/organizations/${organization.documentId}/purge`, data),
    await editor.post(at(organization, 'purge'), data),
  ];

  expect(refused.map(({ code }) => code)).toEqual(['PLATFORM_ONLY', 'PLATFORM_ONLY']);
  expect(await editor.read(at(organization, 'purge'))).not.toHaveProperty('accounts');
  expect((await staff.read(at(organization, 'purge'))).accounts).toHaveLength(2);
  expect((await staff.post(at(organization, 'purge'), data)).status).toBe(200);
  expect(await whoSignsIn()).toEqual([false, true, true, false, true]);
});

it('is refused to a sibling group, a viewer, a token, a visitor and another owner', async () => {
  const { organization, root, whoSignsIn } = await customer();
  const path = `multi-tenant/organizations/${organization.documentId}/purge`;
  const rival = await app.group('Root', { organization: await app.organization() });
  const members = [
    await app.user(await app.group('Sibling', { parent: root }), 'manager'),
    await app.user(root, 'viewer'),
  ];
  const outsiders = [
    await app.token(root),
    app.visitor.in(organization),
    await app.user(rival, 'owner'),
  ];

  for (const who of [...members, ...outsiders]) {
    for (const dryRun of [true, false]) {
      const { code, data } = await who.post(path, {
        confirm: organization.slug,
        accounts: true,
        dryRun,
      });
      expect([code, data]).toEqual(['PLATFORM_ONLY', null]);
    }
  }
  expect(await whoSignsIn()).not.toContain(false);

  const deleted = emailsIn(await purge(organization, { accounts: true }));
  expect(deleted).toEqual(expect.arrayContaining(members.map(({ email }) => email)));
  for (const who of members) expect(await signsIn(who, 'users/me')).toBe(false);
  expect(await signsIn(outsiders[2], 'users/me')).toBe(true);
});

it('keeps the organization and the accounts if one of them cannot be deleted', async () => {
  const { organization, whoSignsIn } = await customer();
  await app.run((strapi) => {
    globalThis.stop = strapi.db.lifecycles.subscribe({
      models: ['admin::user'],
      beforeDelete: () => Promise.reject(new Error('Not now')),
    });
  });

  await expect(purge(organization, { accounts: true })).rejects.toThrow('Not now');
  await app.run(() => void globalThis.stop());

  expect(await whoSignsIn()).not.toContain(false);
  expect((await purge(organization, { accounts: true })).accounts).toHaveLength(2);
});
