import { once } from 'node:events';
import { createServer } from 'node:http';

import { strapi as strapiClient } from '@strapi/client';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';

import { defineApp } from './support/app';
import { names } from './support/client';
import { ORGANIZATION, uniqueName } from './support/fixtures';
import { scoped } from './support/schemas';

const INVITATIONS = 'multi-tenant/invitations';
const ORGANIZATIONS = 'multi-tenant/organizations';

const inbox = [];
const smtp = new SMTPServer({
  authOptional: true,
  disabledCommands: ['STARTTLS'],
  disableReverseLookup: true,
  onRcptTo: ({ address }, _, done) =>
    done(address.startsWith('bounce') ? new Error('No such mailbox') : undefined),
  onData: (stream, _, done) => simpleParser(stream).then((mail) => inbox.push(mail) && done()),
});

const app = defineApp({
  ...scoped,
  config: {
    selfService: true,
    users: true,
    invitations: { link: 'http://{slug}.localhost/join?token={token}' },
    limits: {
      members: ({ settings }) => settings?.seats,
      groups: ({ settings }) => settings?.groups,
      invitations: ({ settings }) => settings?.invitations,
      organizationsPerUser: 2,
    },
    async seedOrganization({ organization }) {
      await globalThis.strapi
        .documents('api::page.page')
        .create({ data: { name: 'Welcome' }, status: 'published' });
      if (organization.name.startsWith('Doomed')) throw new Error('The seed failed');
    },
  },
});

beforeAll(async () => {
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  const providerOptions = { host: '127.0.0.1', port: smtp.server.address().port, ignoreTLS: true };
  await app.start({
    plugins: {
      email: {
        config: {
          provider: 'nodemailer',
          providerOptions,
          settings: { defaultFrom: 'app@example.test' },
        },
      },
    },
  });
});

afterAll(async () => {
  await app.stop();
  await new Promise((resolve) => smtp.close(resolve));
});

const newEmail = () => `${uniqueName('guest')}@example.test`;
const invite = (who, email, data = {}) =>
  who.post(INVITATIONS, { email, userGroup: who.group.documentId, ...data });
const accept = (who, { token }) => who.post(`${INVITATIONS}/accept`, { token });

async function withManager() {
  const tenants = await app.acme();
  return {
    ...tenants,
    manager: await app.user(tenants.engineering.group, 'manager'),
    guest: await app.user(),
  };
}

async function signUp(data = {}) {
  const user = await app.user();
  const organization = await user.create(ORGANIZATIONS, { name: uniqueName('Start-up'), ...data });
  return Object.assign(user, { organization, group: organization.userGroups[0] });
}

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

describe('the mail', () => {
  it('keeps the organization’s name as text', async () => {
    const owner = await signUp({ name: '<b>Evil</b>\r\nBcc: spy@example.test' });

    await invite(owner, newEmail());

    const { html, subject, headers } = inbox.at(-1);
    expect(html).toContain('&lt;b&gt;Evil');
    expect([subject, headers.has('bcc')]).toEqual([
      'Join <b>Evil</b> Bcc: spy@example.test',
      false,
    ]);
  });

  it('is reported when it fails, and the invitation still works', async () => {
    const { manager } = await withManager();
    const guest = await app.user(undefined, undefined, 'bounce@example.test');

    const { data } = await invite(manager, guest.email);

    expect([data.mail, app.log]).toEqual(['failed', expect.stringContaining('No such mailbox')]);
    expect((await accept(guest, data)).status).toBe(200);
  });

  it('follows the app’s template, and is skipped without a link', async () => {
    const { manager } = await withManager();
    const configure = (mode) =>
      app.run((strapi, mode) => {
        const { link } = (globalThis.original ??=
          strapi.config.get('plugin::multi-tenant').invitations);
        const template = ({ invitation }) => ({
          subject: `Hello ${invitation.role}`,
          text: 'Hello',
        });
        strapi.config.get('plugin::multi-tenant').invitations =
          { template: { link, template }, none: {} }[mode] ?? globalThis.original;
      }, mode);

    await configure('template');
    await invite(manager, newEmail());
    const count = inbox.length;
    await configure('none');
    const { data } = await invite(manager, newEmail());
    await configure('original');

    expect([inbox.at(-1).subject, inbox.length, data.mail]).toEqual([
      'Hello member',
      count,
      'skipped',
    ]);
  });
});

describe('self-service', () => {
  it('makes the caller the owner of a seeded organization', async () => {
    const [owner, other] = [await signUp(), await signUp()];

    expect((await owner.read('multi-tenant/me')).organizations).toMatchObject([
      { slug: owner.organization.slug, role: 'owner' },
    ]);
    expect([names(await owner.read('pages')), names(await other.read('pages'))]).toEqual([
      ['Welcome'],
      ['Welcome'],
    ]);
  });

  it('creates nothing when any part fails', async () => {
    await expect(app.service('organization', 'provision', { name: 'Doomed' })).rejects.toThrow(
      'The seed failed'
    );
    await expect(
      app.service('organization', 'provision', { name: 'Doomed too', owner: 999_999 })
    ).rejects.toThrow('no account');

    expect(
      await app.documents(ORGANIZATION, 'count', { filters: { name: { $startsWith: 'Doomed' } } })
    ).toBe(0);
  });

  it('takes nothing but a name, a slug and settings, from a signed-in user', async () => {
    const { frontend, rival } = await app.acme();

    for (const data of [
      {},
      { name: ' ' },
      { name: 'x', state: 'active' },
      { name: 'x', userGroups: [rival.group.id] },
      { name: 'x', owner: rival.id },
    ]) {
      expect((await frontend.post(ORGANIZATIONS, data)).code).toBe('INVALID_INPUT');
    }
    expect((await app.visitor.post(ORGANIZATIONS, { name: 'x' })).status).toBe(403);
    expect(
      (await (await app.token(frontend.group, 'owner')).post(ORGANIZATIONS, { name: 'x' })).code
    ).toBe('PLATFORM_ONLY');
  });
});

describe('limits', () => {
  const setPlan = ({ organization }, settings) =>
    app.documents(ORGANIZATION, 'update', {
      documentId: organization.documentId,
      data: { settings },
    });
  const limitsHit = (answers) => answers.map(({ error }) => error?.details.limit).sort();

  it('hold for members, groups and pending invitations, also under concurrent requests', async () => {
    const owner = await signUp();
    await setPlan(owner, { seats: 2, groups: 2, invitations: 2 });
    const guests = [await app.user(), await app.user(), await app.user()];

    const groups = await Promise.all(
      [1, 2].map(() => owner.post('multi-tenant/user-groups', { parent: owner.group.id }))
    );
    const invitations = await Promise.all(guests.map(({ email }) => invite(owner, email)));
    const accepted = await Promise.all(
      invitations.flatMap(({ data }, index) => (data ? [accept(guests[index], data)] : []))
    );

    expect([limitsHit(groups), limitsHit(invitations), limitsHit(accepted)]).toEqual([
      ['groups', undefined],
      ['invitations', undefined, undefined],
      ['members', undefined],
    ]);
    expect(await owner.read(INVITATIONS)).toHaveLength(1);
  });

  it('hold for organizations per user', async () => {
    const owner = await signUp();

    const answers = await Promise.all(
      [1, 2, 3].map(() => owner.post(ORGANIZATIONS, { name: 'Another' }))
    );

    expect(limitsHit(answers)).toEqual(['organizationsPerUser', 'organizationsPerUser', undefined]);
  });
});

describe('events', () => {
  it('reach a webhook after each change, without the token', async () => {
    const expected = [
      'organization.create',
      'member.add',
      'invitation.create',
      'member.add',
      'invitation.accept',
      'member.update',
      'member.remove',
    ];
    const received = [];
    let allReceived;
    const done = new Promise((resolve) => (allReceived = resolve));
    const receiver = createServer(async (request, response) => {
      received.push(JSON.parse(Buffer.concat(await request.toArray())));
      response.end();
      if (received.length === expected.length) allReceived();
    });
    await once(receiver.listen(0, '127.0.0.1'), 'listening');
    const events = expected.map((name) => `multi-tenant.${name}`);
    const webhook = {
      name: 'all',
      url: `http://127.0.0.1:${receiver.address().port}`,
      headers: {},
      events: [...new Set(events)],
    };
    await app.run(
      async (strapi, webhook) =>
        strapi.get('webhookRunner').add(await strapi.get('webhookStore').createWebhook(webhook)),
      webhook
    );

    await app.service('organization', 'provision', { name: 'Doomed' }).catch(() => undefined);
    const [owner, guest] = [await signUp(), await app.user()];
    const { data: invitation } = await invite(owner, guest.email);
    await accept(guest, invitation);
    const url = `multi-tenant/user-groups/${owner.group.documentId}/members/${guest.id}`;
    await owner.update(url, { role: 'viewer' });
    await owner.delete(url);
    await done;
    receiver.close();
    receiver.closeAllConnections();

    expect(received.map(({ event }) => event).sort()).toEqual(events.sort());
    expect(new Set(received.map(({ organization }) => organization.slug))).toEqual(
      new Set([owner.organization.slug])
    );
    expect(JSON.stringify(received)).not.toMatch(new RegExp(`${invitation.token}|token`, 'i'));
  });
});
