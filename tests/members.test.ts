import { useApp } from './support/app';
import { names } from './support/client';
import { GROUP } from './support/fixtures';
import { scoped } from './support/schemas';

const withRole = (path, config) => ({
  method: 'GET',
  path,
  handler: (ctx) => void (ctx.body = 'passed'),
  config: { policies: [{ name: 'plugin::multi-tenant.has-role', config }] },
});

const app = useApp({
  ...scoped,
  graphql: true,
  routes: [
    withRole('/reports', { role: 'manager' }),
    withRole('/teams/:team/report', { role: 'manager', groupParam: 'team' }),
  ],
});

const groupUrl = (group) => `multi-tenant/user-groups/${group.documentId}`;
const memberUrl = (user, group = user.group) => `${groupUrl(group)}/members/${user.documentId}`;
const add = (user, group, role) =>
  app.service('member', 'add', { userGroup: group.documentId, user: user.id, role });
const rolesIn = async (group) =>
  (await app.service('member', 'list', { userGroup: group.documentId })).map(({ role }) => role);

describe('several memberships', () => {
  it('are picked between by X-Tenant-ID, which only narrows', async () => {
    const { organization, globex, frontend, backend, rival } = await app.acme();
    await add(frontend, rival.group);

    await frontend.in(organization).create('projects', { name: 'acme' });
    await frontend.in(globex.documentId).create('projects', { name: 'globex' });

    expect(names(await frontend.read('projects'))).toEqual(['acme', 'globex']);
    expect(names(await frontend.in(globex.slug.toUpperCase()).read('projects'))).toEqual([
      'globex',
    ]);
    expect((await frontend.post('projects', {})).error.message).toContain('X-Tenant-ID');
    const [foreign, missing] = [
      await backend.in(globex).get('projects'),
      await backend.in('missing').get('projects'),
    ];
    expect([foreign.status, foreign.body]).toEqual([403, missing.body]);
  });

  it('can be named from a browser on another origin', async () => {
    const preflight = app.visitor.with({
      Origin: 'http://front.localhost',
      'Access-Control-Request-Method': 'GET',
      'Access-Control-Request-Headers': 'x-tenant-id',
    });

    for (const path of ['projects', '/graphql']) {
      expect(
        (await preflight.send('OPTIONS', path)).headers.get('Access-Control-Allow-Headers')
      ).toMatch(/Authorization.*X-Tenant-ID/);
    }
  });

  it('are all in GET /me, whichever is named', async () => {
    const { organization, globex, engineering, frontend, rival } = await app.acme();
    await add(engineering, frontend.group, 'manager');
    await add(engineering, rival.group, 'viewer');

    const { organizations } = await engineering.in(globex).read('multi-tenant/me');

    expect(organizations).toMatchObject([
      {
        slug: organization.slug,
        role: 'manager',
        userGroups: [
          { name: 'Engineering', role: 'member', direct: true, parent: null },
          { name: 'Frontend', role: 'manager', direct: true, parent: engineering.group.documentId },
          { name: 'Backend', role: 'member', direct: false },
        ],
      },
      {
        slug: globex.slug,
        role: 'viewer',
        state: 'active',
        logo: null,
        userGroups: [{ name: 'Rival' }],
      },
    ]);
    expect(await (await app.user()).read('multi-tenant/me')).toEqual({ organizations: [] });
    expect((await app.visitor.get('multi-tenant/me')).status).toBe(403);
  });
});

describe('a role', () => {
  it('holds in its group and below, where the highest wins, and nowhere else', async () => {
    const { head, engineering, frontend, backend, rival } = await app.acme();
    const user = await app.user(head.group, 'viewer');
    await add(user, engineering.group, 'member');
    await add(user, frontend.group, 'viewer');
    await add(user, rival.group, 'viewer');
    const createIn = async ({ group }) =>
      (await user.post('projects', { userGroup: group.documentId })).status;

    expect([
      await createIn(head),
      await createIn(frontend),
      await createIn(backend),
      await createIn(rival),
    ]).toEqual([403, 201, 201, 403]);
  });

  it('of owner reaches the whole organization from any group', async () => {
    const { head, frontend, rival } = await app.acme();
    await head.create('projects', { name: 'head' });
    await rival.create('projects', { name: 'rival' });

    expect(names(await (await app.user(frontend.group, 'owner')).read('projects'))).toEqual([
      'head',
    ]);
  });

  it('of viewer writes nothing through GraphQL or code either', async () => {
    const { frontend } = await app.acme();
    const viewer = await app.user(frontend.group, 'viewer');
    const { documentId } = await frontend.create('projects', { name: 'kept' });

    expect(
      (
        await viewer.graphql(
          `mutation { deleteProject(documentId: "${documentId}") { documentId } }`
        )
      ).code
    ).toBe('ROLE_TOO_LOW');
    expect(
      (
        await viewer.attempt((strapi) =>
          strapi.db.query('api::project.project').updateMany({ data: { name: 'x' } })
        )
      ).code
    ).toBe('ROLE_TOO_LOW');
    expect((await viewer.post('tags', { projects: [documentId] })).code).toBe('ROLE_TOO_LOW');
    expect(names(await viewer.read('projects'))).toEqual(['kept']);
  });

  it('is required on the app’s routes by has-role', async () => {
    const { organization, globex, head, engineering, frontend, rival } = await app.acme();
    const manager = await app.user(engineering.group, 'manager');
    const statusOf = async (who, path = 'reports') => (await who.get(path)).status;
    const reportOf = ({ group }) => statusOf(manager, `teams/${group.documentId}/report`);

    expect([
      await statusOf(manager),
      await statusOf(head),
      await statusOf(await app.user()),
    ]).toEqual([200, 403, 403]);
    expect([await reportOf(frontend), await reportOf(head), await reportOf(rival)]).toEqual([
      200, 403, 403,
    ]);
    await add(manager, rival.group);
    expect([
      await statusOf(manager),
      await statusOf(manager.in(globex)),
      await statusOf(manager.in(organization)),
    ]).toEqual([403, 403, 200]);
  });
});

describe('the member routes', () => {
  it('list a group’s members to those who reach it', async () => {
    const { head, frontend, backend, rival } = await app.acme();
    const url = `${groupUrl(frontend.group)}/members`;

    const { id, documentId, email, username } = frontend;
    expect(await head.read(url)).toEqual([
      { id, documentId, email, username, kind: 'user', role: 'member' },
    ]);
    expect([
      (await backend.get(url)).status,
      (await rival.get(url)).status,
      (await app.visitor.get(url)).status,
    ]).toEqual([404, 404, 403]);
  });

  it('let a manager grant and take roles up to their own', async () => {
    const { head, engineering, frontend, backend, rival } = await app.acme();
    const [manager, owner] = [
      await app.user(engineering.group, 'manager'),
      await app.user(frontend.group, 'owner'),
    ];

    expect((await manager.update(memberUrl(frontend), { role: 'manager' })).role).toBe('manager');
    for (const refused of [
      await manager.put(memberUrl(manager), { role: 'owner' }),
      await manager.put(memberUrl(owner), { role: 'viewer' }),
      await manager.delete(memberUrl(owner)),
      await manager.delete(groupUrl(frontend.group)),
      await engineering.put(memberUrl(backend), { role: 'viewer' }),
      await engineering.delete(memberUrl(backend)),
    ]) {
      expect(refused.code).toBe('ROLE_TOO_LOW');
    }
    for (const url of [memberUrl(head), memberUrl(rival), memberUrl(rival, frontend.group)]) {
      expect((await manager.put(url, { role: 'viewer' })).status).toBe(404);
    }
    for (const data of [{ role: 'king' }, {}, 'x'])
      expect((await manager.put(memberUrl(backend), data)).code).toBe('INVALID_INPUT');
    expect((await manager.delete(memberUrl(backend))).status).toBe(204);
    expect([await rolesIn(frontend.group), await rolesIn(backend.group)]).toEqual([
      ['manager', 'owner'],
      [],
    ]);
  });

  it('are the only way for a tenant to change who belongs', async () => {
    const { head, frontend, backend, rival } = await app.acme();
    const owner = await app.user(head.group, 'owner');
    const admin = await app.admin();

    for (const data of [
      { users: { connect: [rival.id] } },
      { users: [backend.id] },
      { users: [] },
    ]) {
      expect((await owner.put(groupUrl(frontend.group), data)).code).toBe('INVITATION_REQUIRED');
    }
    expect(
      (await owner.post('multi-tenant/user-groups', { parent: head.group.id, users: [rival.id] }))
        .code
    ).toBe('INVITATION_REQUIRED');
    const byCode = await owner.attempt(
      (strapi, uid, id, adminUsers) =>
        strapi.db.query(uid).update({ where: { id }, data: { adminUsers } }),
      GROUP,
      head.group.id,
      [admin.id]
    );
    expect(byCode.code).toBe('INVITATION_REQUIRED');
    expect(await rolesIn(frontend.group)).toEqual(['member']);
  });
});

describe('leaving', () => {
  it('is open to anyone but the last owner', async () => {
    const { head } = await app.acme();
    const [owner, viewer] = [
      await app.user(head.group, 'owner'),
      await app.user(head.group, 'viewer'),
    ];

    expect((await viewer.delete(memberUrl(viewer))).status).toBe(204);
    expect((await owner.delete(memberUrl(owner))).code).toBe('LAST_OWNER');
    expect((await owner.put(memberUrl(owner), { role: 'manager' })).code).toBe('LAST_OWNER');
    expect((await owner.delete(`users/${owner.id}`)).code).toBe('LAST_OWNER');
    await expect(
      app.documents(GROUP, 'update', { documentId: head.group.documentId, data: { users: [] } })
    ).rejects.toThrow('without an owner');
    expect(await rolesIn(head.group)).toEqual(['member', 'owner']);
  });

  it('leaves one owner when two go at once', async () => {
    for (let round = 0; round < 4; round += 1) {
      const { head, frontend } = await app.acme();
      const [one, other] = [
        await app.user(head.group, 'owner'),
        await app.user(frontend.group, 'owner'),
      ];

      const answers = await Promise.all([
        one.delete(memberUrl(one)),
        other.put(memberUrl(other), { role: 'member' }),
      ]);

      expect(answers.map(({ code }) => code).sort()).toEqual(['LAST_OWNER', undefined]);
    }
  });

  it('forgets the role, as deleting the account does', async () => {
    const { head } = await app.acme();
    const [returning, deleted] = [
      await app.user(head.group, 'manager'),
      await app.user(head.group, 'manager'),
    ];
    const setUsers = (users) =>
      app.documents(GROUP, 'update', { documentId: head.group.documentId, data: { users } });

    await setUsers({ disconnect: [returning.id] });
    await setUsers({ connect: [returning.id] });
    await deleted.delete(`users/${deleted.id}`);

    expect(await rolesIn(head.group)).toEqual(['member', 'member']);
    expect(
      await app.documents('plugin::multi-tenant.member-role', 'count', {
        filters: { userGroup: head.group.documentId },
      })
    ).toBe(0);
  });
});
