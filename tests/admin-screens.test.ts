import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';

import { defineApp } from './support/app';
import { names } from './support/client';
import { uniqueName } from './support/fixtures';
import { guardedTypes, guards, text, userGroup } from './support/schemas';
import { at, DELETE, INSPECT, MANAGE, manage, previewFile, READ } from './support/screens';
import { useDns } from './support/sites';

const inbox = [];
const smtp = new SMTPServer({
  authOptional: true,
  disabledCommands: ['STARTTLS'],
  disableReverseLookup: true,
  onData: (stream, _, done) => simpleParser(stream).then((mail) => inbox.push(mail) && done()),
});

const dns = useDns();
const app = defineApp({
  types: {
    ...guardedTypes,
    project: { tenancy: { scoped: true }, attributes: { name: text, userGroup } },
    leaky: { router: { find: guards().find }, attributes: { name: text, userGroup } },
  },
  config: { media: true, invitations: { mailAdmins: true }, dnsServers: dns.servers },
});

const EVERY_ACTION = [
  READ,
  MANAGE,
  DELETE,
  INSPECT,
  'admin::webhooks.update',
  'admin::api-tokens.read',
  'admin::api-tokens.update',
];

let acme, globex, groups, users, staff, owner, manager, viewer, rival, editor;

beforeAll(async () => {
  await new Promise((resolve) => smtp.listen(0, '127.0.0.1', resolve));
  const providerOptions = { host: '127.0.0.1', port: smtp.server.address().port, ignoreTLS: true };
  await app.start({
    plugins: {
      email: {
        config: {
          provider: 'nodemailer',
          providerOptions,
          settings: { defaultFrom: 'platform@example.test' },
        },
      },
    },
  });
  ({ organization: acme, globex, ...users } = await app.acme());
  groups = Object.fromEntries(Object.entries(users).map(([name, { group }]) => [name, group]));
  const tenant = (group, role) => app.admin({ group, role, actions: EVERY_ACTION });
  staff = await app.admin({ actions: 'super' });
  owner = await tenant(groups.head, 'owner');
  manager = await tenant(groups.frontend, 'manager');
  viewer = await tenant(groups.head, 'viewer');
  rival = await tenant(groups.rival, 'owner');
  editor = await app.admin({ group: groups.head, role: 'owner' });
});

afterAll(async () => {
  await app.stop();
  smtp.close();
});

const group = (name, path = '') => at(acme, `groups/${groups[name].documentId}${path}`);
const newAddress = () => `${uniqueName('new')}@example.test`;
const send = (client, [method, path, data]) =>
  client.send(method, path, { body: data && { data } });

describe('who may call what', () => {
  async function requestsOnBackend() {
    const backend = groups.backend.documentId;
    const seat = group('backend', `/members/user/${(await app.user(groups.backend)).id}`);
    const spare = await app.group('Spare', { parent: groups.backend });
    const invitation = await app.service('invitation', 'create', {
      email: newAddress(),
      userGroup: backend,
    });
    const token = await app.token(groups.backend);
    const claim = await staff.create(at(acme, 'domains'), { hostname: 'shop.acme.test' });
    const domain = at(acme, `domains/${claim.documentId}`);
    dns.publish(claim);
    return [
      ['PUT', at(acme), { name: acme.name }],
      ['POST', at(acme, 'groups'), { name: 'Added', parent: backend }],
      ['PUT', at(acme, `groups/${spare.documentId}`), { name: 'Renamed' }],
      ['DELETE', at(acme, `groups/${spare.documentId}`)],
      ['POST', group('backend', '/members'), { email: newAddress(), kind: 'user' }],
      ['PUT', seat, { role: 'viewer' }],
      ['DELETE', seat],
      ['POST', at(acme, `invitations/${invitation.documentId}/resend`)],
      ['DELETE', at(acme, `invitations/${invitation.documentId}`)],
      ['DELETE', at(acme, `tokens/${token.id}`)],
      ['GET', at(acme, 'domains')],
      ['POST', at(acme, 'domains'), { hostname: 'blog.acme.test' }],
      ['POST', `${domain}/verify`],
      ['POST', `${domain}/primary`],
      ['DELETE', domain],
      ['GET', at(acme, 'purge')],
    ];
  }

  it('lets an owner make every change, and no rival, sibling, viewer, editor or visitor', async () => {
    for (const request of await requestsOnBackend()) {
      const statuses = [];
      for (const client of [rival, manager, viewer, editor, app.visitor, owner])
        statuses.push(String((await send(client, request)).status));

      const refused = expect.stringMatching(/^40[34]$/);
      const expected = ['404', refused, refused, '403', '401', '200'];
      expect([request, statuses]).toEqual([request, expected]);
    }
  });

  it('shows an organization to its members only, and a foreign one as a missing one', async () => {
    const members = `groups/${groups.head.documentId}/members`;
    for (const path of ['', 'groups', members, 'members/export', 'invitations', 'tokens']) {
      const missing = await rival.get(at({ documentId: 'missing' }, path));

      expect((await viewer.get(at(acme, path))).status).toBe(200);
      expect(await rival.get(at(acme, path))).toMatchObject({ status: 404, body: missing.body });
      expect((await editor.get(at(acme, path))).status).toBe(403);
      expect((await app.visitor.get(at(acme, path))).status).toBe(401);
      expect((await users.head.get(at(acme, path))).status).toBe(401);
    }
  });

  it('keeps the platform’s screens from tenants who hold the permissions', async () => {
    const token = await app.token();
    const requests = [
      ['POST', manage('organizations'), { name: 'Staff only' }],
      ['POST', at(acme, 'tokens'), { token: token.id, userGroup: groups.head.documentId }],
      ['GET', manage('accounts')],
      ['GET', manage('tokens')],
      ['GET', manage('isolation/types')],
      ['GET', manage('isolation/accounts')],
      ['GET', manage('isolation/audit')],
      ['GET', manage(`isolation/reach?kind=user&id=${users.rival.id}`)],
      ['GET', manage('webhooks')],
    ];
    for (const request of requests) {
      expect([request, (await send(owner, request)).code]).toEqual([request, 'PLATFORM_ONLY']);
      expect([request, (await send(staff, request)).status]).toEqual([request, 200]);
    }
    expect((await owner.put(manage('webhooks/1'), { events: [] })).code).toBe('PLATFORM_ONLY');
    expect((await owner.put(at(acme), { state: 'inactive' })).code).toBe('PLATFORM_ONLY');
  });

  it('needs the permission to manage, besides the one to see', async () => {
    const reader = await app.admin({ group: groups.head, role: 'owner', actions: [READ] });

    expect((await reader.get(at(acme, 'groups'))).status).toBe(200);
    expect((await reader.get(at(acme, 'purge'))).status).toBe(403);
    expect((await reader.post(at(acme, 'groups'), { name: 'No' })).status).toBe(403);
  });

  it('takes the organization from the path, whatever the switcher names', async () => {
    for (const naming of [globex, 'gone']) {
      expect((await owner.in(naming).read(at(acme))).name).toBe(acme.name);
      expect(names((await owner.in(naming).read(manage('organizations'))).items)).toEqual([
        acme.name,
      ]);
      expect(names(await staff.in(naming).read(at(acme, 'groups')))).toContain('Frontend');
    }
    const foreign = at(acme, `groups/${groups.rival.documentId}`);
    expect((await staff.put(foreign, { name: 'Taken' })).status).toBe(404);
  });

  it('answers bad input with a 4xx', async () => {
    const requests = [
      ['GET', manage('organizations?page=0')],
      ['GET', manage('organizations?pageSize=5000')],
      ['GET', manage('organizations?search=%00')],
      ['GET', manage('organizations?search[$ne]=x')],
      ['GET', manage('organizations/%00')],
      ['GET', manage('isolation/reach?kind=user&id=99999999999')],
      ['GET', manage('isolation/reach?kind=user&id=999999')],
      ['POST', manage('organizations')],
      ['POST', manage('organizations'), { name: ' ' }],
      ['POST', manage('organizations'), { name: 'A', owner: { email: 'no', kind: 'user' } }],
      ['PUT', at(acme), { slug: 'Not a slug' }],
      ['PUT', at(acme), { userGroups: [] }],
      ['PUT', at(acme), { settings: [] }],
      ['POST', at(acme, 'groups'), { name: 'a\0b' }],
      ['PUT', group('head'), { users: [1] }],
      ['PUT', group('head', '/members/robot/1'), { role: 'member' }],
      ['POST', at(acme, 'invitations'), { invitees: Array(26).fill({}) }],
      ['POST', at(acme, 'invitations/preview'), {}],
      ['PUT', manage('webhooks/x'), { events: [] }],
    ];
    for (const request of requests) {
      const { status } = await send(staff, request);
      expect([request, [400, 404].includes(status)]).toEqual([request, true]);
    }
  });
});

describe('organizations', () => {
  it('searches, filters and pages, with counts', async () => {
    const prefix = uniqueName('Paged');
    const first = await app.organization(`${prefix} A`);
    await app.organization(`${prefix} B`, { state: 'inactive' });
    await app.organization(`${prefix} C`);
    const root = await app.group('Root', { organization: first });
    const child = await app.group('Child', { parent: root });
    const { id } = await app.user(root);
    await app.service('member', 'add', { userGroup: child.documentId, user: id });
    await app.service('member', 'add', { userGroup: child.documentId, adminUser: staff.id });
    const list = (query) =>
      staff.read(manage('organizations'), { search: prefix.toUpperCase(), ...query });

    expect(await list({ pageSize: 2 })).toMatchObject({
      total: 3,
      pageCount: 2,
      items: [
        { name: `${prefix} A`, state: 'active', groups: 2, members: 2 },
        { name: `${prefix} B`, state: 'inactive', groups: 0, members: 0 },
      ],
    });
    expect(names((await list({ pageSize: 2, page: 2 })).items)).toEqual([`${prefix} C`]);
    expect((await list({ state: 'active' })).total).toBe(2);
  });

  it('lists a long page in as many statements as a short one', async () => {
    const statementsFor = async (pageSize) => {
      await app.run((strapi) => {
        strapi.statements = 0;
        strapi.db.connection.removeAllListeners('query').on('query', () => strapi.statements++);
      });
      expect((await staff.read(manage('organizations'), { pageSize })).items).toHaveLength(
        pageSize
      );
      return app.run((strapi) => strapi.statements);
    };
    await statementsFor(1);

    expect(await statementsFor(5)).toBe(await statementsFor(1));
  });

  it('counts only what a tenant reaches', async () => {
    expect((await manager.read(manage('organizations'))).items).toMatchObject([
      { name: acme.name, groups: 1, members: 2 },
    ]);
  });

  it('creates one with its root group and an existing account as owner', async () => {
    const user = await app.user();
    const created = await staff.create(manage('organizations'), {
      name: 'Initech',
      owner: { email: ` ${user.email.toUpperCase()} `, kind: 'user' },
    });

    expect((await user.read('multi-tenant/me')).organizations).toMatchObject([
      { documentId: created.documentId, role: 'owner', userGroups: [{ name: 'Initech' }] },
    ]);
  });

  it('invites an owner who has no account', async () => {
    const email = newAddress();
    const { invitation } = await staff.create(manage('organizations'), {
      name: 'Hooli',
      owner: { email, kind: 'user' },
    });
    const user = await app.user(undefined, undefined, email);

    expect(invitation).toMatchObject({ mail: 'skipped', link: null });
    expect(
      await user.create('multi-tenant/invitations/accept', { token: invitation.token })
    ).toMatchObject({ role: 'owner' });
  });

  it('takes as logo an image of its own, and no other file', async () => {
    const upload = async (client, name, type, content) => {
      const body = new FormData();
      body.append('files', new Blob([content], { type }), name);
      return (await client.send('POST', '/upload', { body })).body[0];
    };
    const pixel = Buffer.from('R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7', 'base64');
    const own = await upload(owner, 'own.gif', 'image/gif', pixel);
    const foreign = await upload(rival, 'foreign.gif', 'image/gif', pixel);
    const notes = await upload(owner, 'notes.txt', 'text/plain', 'Notes');

    expect((await staff.put(at(acme), { logo: foreign.id })).status).toBe(400);
    expect((await owner.put(at(acme), { logo: notes.id })).status).toBe(400);
    await owner.update(at(acme), { logo: own.id });
    expect((await manager.read(at(acme))).logo).toBe(own.url);
    await owner.update(at(acme), { logo: null });
    expect((await manager.read(at(acme))).logo).toBeNull();
  });

  it('links to the site at its verified domain, which no other tenant can remove', async () => {
    const claim = await rival.create(at(globex, 'domains'), { hostname: 'globex.test' });
    const domain = `domains/${claim.documentId}`;
    dns.publish(claim);
    await rival.create(at(globex, `${domain}/verify`));

    expect((await rival.read(at(globex))).siteUrl).toBe('https://globex.test');
    expect((await owner.delete(at(acme, domain))).status).toBe(404);
  });

  it('purges for its owner, after the counts and only with the slug', async () => {
    const organization = await app.organization(uniqueName('Doomed'));
    const root = await app.group('Root', { organization });
    const join = (role) => app.admin({ group: root, role, actions: EVERY_ACTION });
    const [itsOwner, itsManager] = [await join('owner'), await join('manager')];
    await (await app.user(root)).create('projects', { name: 'Last' });
    const path = at(organization, 'purge');
    const purge = async (client, confirm = organization.slug) =>
      (await client.post(path, { confirm })).status;

    expect(await itsOwner.read(path)).toMatchObject({
      groups: 1,
      members: 3,
      entries: { 'api::project.project': 1 },
    });
    expect([await purge(itsOwner, 'other'), await purge(itsOwner, null)]).toEqual([400, 400]);
    expect([await purge(rival), await purge(itsManager), await purge(app.visitor)]).toEqual([
      404, 403, 401,
    ]);
    expect(await purge(itsOwner)).toBe(200);
    expect((await staff.get(at(organization))).status).toBe(404);
  });

  it('is read-only in maintenance and closed when inactive, except to staff', async () => {
    const addGroup = (client) => client.post(at(globex, 'groups'), { name: 'Late' });
    await staff.update(at(globex), { state: 'maintenance' });
    expect((await addGroup(rival)).status).toBe(503);

    await staff.update(at(globex), { state: 'inactive' });
    expect((await rival.get(at(globex))).code).toBe('ORGANIZATION_INACTIVE');
    expect((await addGroup(staff)).status).toBe(200);

    await staff.update(at(globex), { state: 'active' });
    expect((await addGroup(rival)).status).toBe(200);
  });
});

describe('the tree', () => {
  it('gives a manager their branch, without its parent', async () => {
    expect(await manager.read(at(acme, 'groups'))).toMatchObject([
      { name: 'Frontend', parent: null, role: 'manager', members: 2 },
    ]);
  });

  it('moves a group under another and to the top, and refuses a loop', async () => {
    const { documentId } = await owner.create(at(acme, 'groups'), { name: 'Roaming' });
    const move = async (parent) => {
      await owner.update(at(acme, `groups/${documentId}`), { parent });
      return (await owner.read(at(acme, 'groups'))).find(({ name }) => name === 'Roaming').parent;
    };

    expect(await move(groups.backend.documentId)).toBe(groups.backend.documentId);
    expect((await owner.put(group('backend'), { parent: documentId })).code).toBe('TREE_LOOP');
    expect(await move(null)).toBeNull();
    expect((await manager.put(group('frontend'), { parent: null })).code).toBe('ROLE_TOO_LOW');
    expect((await owner.delete(group('engineering'))).code).toBe('NOT_EMPTY');
  });
});

describe('members', () => {
  const rowOf = ({ items }, { email }) => items.find((row) => row.email === email);

  it('lists both kinds, and says whose access is inherited', async () => {
    const distantOwner = await app.user(groups.backend, 'owner');
    const page = await owner.read(group('frontend', '/members'));

    expect(rowOf(page, users.frontend)).toMatchObject({ kind: 'user', access: 'direct' });
    expect(rowOf(page, manager)).toMatchObject({ kind: 'adminUser', role: 'manager' });
    expect(rowOf(page, users.head)).toMatchObject({
      access: 'inherited',
      listedIn: { name: 'Head office' },
    });
    expect(rowOf(page, distantOwner)).toMatchObject({ access: 'owner' });
    expect(rowOf(page, users.backend)).toBeUndefined();
  });

  it('names no group that the caller does not reach', async () => {
    const page = await manager.read(group('frontend', '/members'));
    const { csv } = await manager.read(at(acme, 'members/export'));

    expect(rowOf(page, users.head)).toMatchObject({ access: 'inherited', listedIn: null });
    expect((await manager.get(group('backend', '/members'))).status).toBe(404);
    expect(csv).toContain(`${users.frontend.email},Frontend,member,user`);
    expect(csv).not.toMatch(/Backend|Engineering/);
  });

  it('adds an account at once for staff, and only invites it for a tenant', async () => {
    const stranger = await app.user(groups.rival);
    const admit = (client, email) =>
      client.create(group('backend', '/members'), { email, kind: 'user' });
    const [known, unknown] = [await admit(owner, stranger.email), await admit(owner, newAddress())];

    expect(Object.keys(known)).toEqual(['invitation']);
    expect(Object.keys(known.invitation)).toEqual(Object.keys(unknown.invitation));
    expect(rowOf(await owner.read(group('backend', '/members')), stranger)).toBeUndefined();
    expect((await admit(staff, stranger.email)).member).toMatchObject({ id: stranger.id });
  });

  it('lets no manager grant more than their own role', async () => {
    const seat = group('frontend', `/members/adminUser/${manager.id}`);
    const person = { email: newAddress(), kind: 'user', role: 'owner' };

    expect((await manager.put(seat, { role: 'owner' })).code).toBe('ROLE_TOO_LOW');
    expect((await manager.post(group('frontend', '/members'), person)).code).toBe('ROLE_TOO_LOW');
  });
});

describe('invitations', () => {
  it('mails an admin account a link into the panel, which that account alone accepts', async () => {
    const newcomer = await app.admin();
    const { invitation } = await owner
      .with({ Origin: 'http://localhost:1337' })
      .create(group('backend', '/members'), { email: newcomer.email, kind: 'adminUser' });
    const path = `/admin/plugins/multi-tenant/accept?token=${invitation.token}`;
    const accept = (client) =>
      client.post(manage('invitations/accept'), { token: invitation.token });

    expect(invitation.link).toBe(`http://localhost:1337${path}`);
    expect(inbox.at(-1).to.text).toBe(newcomer.email);
    expect(inbox.at(-1).text).toContain(path);
    expect(inbox.at(-1).text).not.toContain('localhost:1337');
    expect((await accept(rival)).code).toBe('INVITATION_FOR_OTHER_ADDRESS');
    expect((await accept(app.visitor)).status).toBe(401);
    expect((await accept(newcomer.in(globex))).data.userGroup.name).toBe('Backend');
    expect((await accept(newcomer)).code).toBe('INVITATION_INVALID');
  });

  it('sends a batch row by row, and hands back what no mail delivered', async () => {
    const row = (name) => ({ email: newAddress(), userGroup: groups[name].documentId });
    const invitees = [row('frontend'), row('backend'), row('rival'), null];
    const batch = (client) => client.post(at(acme, 'invitations'), { invitees });
    const error = { error: expect.any(String) };
    const { outcomes, undelivered } = (await batch(manager)).data;

    expect(outcomes).toEqual([{ mail: 'skipped' }, error, error, error]);
    expect(undelivered).toMatch(new RegExp(`^${invitees[0].email},'?[\\w-]{43}\r\n$`));
    expect((await batch(viewer)).data.outcomes).toEqual([error, error, error, error]);
    expect((await batch(rival)).status).toBe(404);
    expect((await manager.read(at(acme, 'invitations'))).items).toMatchObject([
      { email: invitees[0].email },
    ]);
    expect((await viewer.read(at(acme, 'invitations'))).total).toBe(0);
  });

  it('previews a file for managers only, within their branch', async () => {
    const content = 'email,group,role\na@x.test,Backend\nb@x.test,,owner\nc@x.test';
    const preview = (client) =>
      previewFile(client, acme, content, { userGroup: groups.frontend.documentId });

    expect((await preview(manager)).data.rows.map(({ problem }) => problem)).toEqual([
      'groupUnknown',
      'roleTooHigh',
      undefined,
    ]);
    expect((await preview(viewer)).code).toBe('ROLE_TOO_LOW');
    expect((await preview(rival)).status).toBe(404);
    expect((await preview(app.visitor)).status).toBe(401);
  });
});

describe('API tokens', () => {
  it('binds a token, lists it to managers, and unbinds it', async () => {
    const token = await app.token();
    const ids = async (client, path) => (await client.read(path)).map((row) => row.token);
    expect(await ids(staff, manage('tokens'))).toContain(token.id);

    await staff.create(at(acme, 'tokens'), { token: token.id, userGroup: groups.head.documentId });

    expect((await token.get('projects')).status).toBe(200);
    expect(await ids(staff, manage('tokens'))).not.toContain(token.id);
    expect(await ids(owner, at(acme, 'tokens'))).toContain(token.id);
    expect(await ids(manager, at(acme, 'tokens'))).toEqual([]);
    expect((await staff.delete(at(globex, `tokens/${token.id}`))).status).toBe(404);
    await staff.delete(at(acme, `tokens/${token.id}`));
    expect((await token.get('projects')).code).toBe('TOKEN_NOT_BOUND');
  });
});

describe('isolation', () => {
  it('says how each type is isolated', async () => {
    const types = await staff.read(manage('isolation/types'));

    expect(Object.fromEntries(types.map((type) => [type.name, type]))).toMatchObject({
      project: { status: 'scoped', paths: ['userGroup'] },
      remark: { status: 'guarded', paths: ['note.workspace.userGroup'], openRoutes: [] },
      leaky: {
        status: 'partlyGuarded',
        guardedRoutes: ['GET /leakies'],
        openRoutes: expect.arrayContaining(['DELETE /leakies/:id']),
      },
      label: { status: 'open', paths: [] },
      File: { status: 'scoped' },
      User: { status: 'open' },
    });
  });

  it('reports the audit’s findings', async () => {
    expect((await staff.read(manage('isolation/audit'))).findings).toContainEqual(
      expect.objectContaining({ code: 'UNGUARDED_ROUTE', contentType: 'api::leaky.leaky' })
    );
  });

  it('explains which groups an account reaches', async () => {
    const reachOf = (kind, { id }, search = '') =>
      staff.read(manage('isolation/reach'), { kind, id, search });
    const user = await app.user(groups.engineering, 'viewer');
    const frontend = groups.frontend.documentId;
    await app.service('member', 'add', { userGroup: frontend, user: user.id, role: 'manager' });

    expect((await reachOf('user', user, 'end')).groups.items).toMatchObject([
      { name: 'Frontend', role: 'manager', access: 'direct' },
      { name: 'Backend', role: 'viewer', access: 'inherited', listedIn: 'Engineering' },
    ]);
    expect((await reachOf('user', user, 'Head')).groups.total).toBe(0);
    expect((await reachOf('adminUser', owner, 'Backend')).groups.items).toMatchObject([
      { role: 'owner', access: 'owner', listedIn: 'Head office' },
    ]);
    expect((await reachOf('adminUser', staff)).platform).toBe(true);
  });
});

describe('webhooks', () => {
  it('ticks the plugin’s events, and leaves the others', async () => {
    const body = { name: 'CRM', url: `${app.url}/hook`, headers: {}, events: ['entry.publish'] };
    const { id } = (await staff.send('POST', '/admin/webhooks', { body })).data;
    const tick = (events) => staff.put(manage(`webhooks/${id}`), { events });
    const stored = async () => (await staff.read(`/admin/webhooks/${id}`)).events;

    await tick(['multi-tenant.member.add']);
    expect(await stored()).toEqual(['entry.publish', 'multi-tenant.member.add']);
    expect(await staff.read(manage('webhooks'))).toMatchObject({
      events: expect.arrayContaining(['multi-tenant.invitation.accept']),
      webhooks: [{ name: 'CRM', events: ['multi-tenant.member.add'] }],
    });
    expect((await tick(['entry.delete'])).status).toBe(400);
    await tick([]);
    expect(await stored()).toEqual(['entry.publish']);
  });
});
