import { strapi as strapiClient } from '@strapi/client';

import { names } from '../support/client';
import {
  accept,
  app,
  inbox,
  INVITATIONS,
  invite,
  newEmail,
  ORGANIZATIONS,
  signUp,
  withManager,
} from './sign-up.setup';

it('takes two people from registering to working on the same content, with @strapi/client', async () => {
  const register = async (username) => {
    const body = { username, email: `${username}@example.test`, password: 'a-long-password' };
    const { jwt } = (await app.visitor.send('POST', 'auth/local/register', { body })).body;
    return strapiClient({ baseURL: `${app.url}/api`, auth: jwt });
  };

  const founder = await register('founder');
  const { data: organization } = await founder
    .collection(ORGANIZATIONS)
    .create({ name: 'Initech' });
  const { data: project } = await founder.collection('projects').create({ name: 'Launch' });
  await founder
    .collection(INVITATIONS)
    .create({ email: 'colleague@example.test', userGroup: organization.userGroups[0].documentId });

  const colleague = await register('colleague');
  const link = new URL(inbox.at(-1).text.match(/http\S+/)[0]);
  expect((await colleague.collection('projects').find()).data).toEqual([]);
  await colleague
    .collection(`${INVITATIONS}/accept`)
    .create({ token: link.searchParams.get('token') });
  await colleague.collection('projects').update(project.documentId, { name: 'Launch, together' });

  expect(link.host).toBe('initech.localhost');
  expect(names((await founder.collection('projects').find()).data)).toEqual(['Launch, together']);
});

describe('an invitation', () => {
  it('works once, for its address in any letter case, and is stored hashed', async () => {
    const { manager, guest, rival } = await withManager();
    const { data: invitation } = await invite(manager, `  ${guest.email.toUpperCase()} `, {
      role: 'viewer',
    });
    const stored = await app.run((strapi) => strapi.db.connection('tenancy_invitations'));

    expect(JSON.stringify([stored, await manager.read(INVITATIONS)])).not.toContain(
      invitation.token
    );
    expect((await accept(rival, invitation)).code).toBe('INVITATION_FOR_OTHER_ADDRESS');
    expect((await accept(app.visitor, invitation)).code).toBe('SIGN_IN_REQUIRED');
    const answers = await Promise.all([accept(guest, invitation), accept(guest, invitation)]);
    expect(answers.map(({ code }) => code).sort()).toEqual(['INVITATION_INVALID', undefined]);
    expect((await guest.read('multi-tenant/me')).organizations).toMatchObject([{ role: 'viewer' }]);
  });

  it('does not reveal whether the address has an account', async () => {
    const { manager, rival } = await withManager();
    const shapeOf = ({ status, data }) => [status, Object.keys(data), data.mail];

    expect(shapeOf(await invite(manager, rival.email))).toEqual(
      shapeOf(await invite(manager, newEmail()))
    );
  });

  it('expires, can be sent again, and can be revoked', async () => {
    const { manager, guest } = await withManager();
    const { data: first } = await invite(manager, guest.email);
    const url = `${INVITATIONS}/${first.documentId}`;
    await app.documents('plugin::multi-tenant.invitation', 'update', {
      documentId: first.documentId,
      data: { expiresAt: '2020-01-01T00:00:00Z' },
    });

    expect((await accept(guest, first)).code).toBe('INVITATION_EXPIRED');
    expect(await manager.read(INVITATIONS)).toMatchObject([{ email: guest.email, expired: true }]);
    const second = await manager.create(`${url}/resend`, {});
    expect([second.expired, inbox.at(-1).text]).toEqual([
      false,
      expect.stringContaining(second.token),
    ]);
    expect((await accept(guest, first)).code).toBe('INVITATION_INVALID');
    expect((await manager.delete(url)).status).toBe(204);
    expect((await accept(guest, second)).code).toBe('INVITATION_INVALID');
  });

  it('is handled only by managers of its group, up to their own role', async () => {
    const { manager, head, engineering, frontend, rival } = await withManager();
    const [below, foreign, owner] = [
      await app.user(frontend.group, 'manager'),
      await app.user(rival.group, 'owner'),
      await app.user(head.group, 'owner'),
    ];
    const urlOf = ({ data }) => `${INVITATIONS}/${data.documentId}`;
    const url = urlOf(await invite(manager, newEmail()));
    const forOwner = urlOf(
      await invite(owner, newEmail(), { role: 'owner', userGroup: engineering.group.documentId })
    );

    expect((await invite(manager, newEmail(), { role: 'owner' })).code).toBe('ROLE_TOO_LOW');
    expect((await manager.post(`${forOwner}/resend`, {})).code).toBe('ROLE_TOO_LOW');
    for (const [who, status] of [
      [engineering, 403],
      [below, 404],
      [foreign, 404],
      [app.visitor, 403],
    ]) {
      const answers = [
        await who.post(INVITATIONS, { email: newEmail(), userGroup: engineering.group.documentId }),
        await who.post(`${url}/resend`, {}),
        await who.delete(url),
      ];
      expect(answers.map((answer) => answer.status)).toEqual([status, status, status]);
      expect((await who.get(INVITATIONS)).data ?? []).toEqual([]);
    }
    expect(await manager.read(INVITATIONS)).toHaveLength(2);
  });

  it('lapses with its sender’s role, until a manager sends it again', async () => {
    const { manager, head } = await withManager();
    const owner = await app.user(head.group, 'owner');
    const { data: wayBack } = await invite(manager, manager.email, { role: 'manager' });

    await owner.delete(
      `multi-tenant/user-groups/${manager.group.documentId}/members/${manager.id}`
    );

    expect((await accept(manager, wayBack)).code).toBe('INVITATION_INVALID');
    const again = await owner.create(`${INVITATIONS}/${wayBack.documentId}/resend`, {});
    expect((await accept(manager, again)).status).toBe(200);
  });

  it('never lowers a role', async () => {
    const owner = await signUp();

    expect(
      (await accept(owner, (await invite(owner, owner.email, { role: 'viewer' })).data)).data.role
    ).toBe('owner');
  });

  it('refuses anything but one plain address', async () => {
    const { manager } = await withManager();

    for (const email of [
      '',
      'nobody',
      'a@b.test, c@d.test',
      'a@b.test\r\nBcc: c@d.test',
      'A <a@b.test>',
      'a\0@b.test',
      ['a@b.test'],
      null,
    ]) {
      expect([email, (await invite(manager, email)).code]).toEqual([email, 'INVALID_INPUT']);
    }
    for (const token of [undefined, { $ne: null }, ''])
      expect((await accept(manager, { token })).code).toBe('INVALID_INPUT');
  });
});
