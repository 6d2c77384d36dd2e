import { useApp } from './support/app';
import { names } from './support/client';
import { GROUP, ORGANIZATION, uniqueName } from './support/fixtures';
import { scoped } from './support/schemas';

const app = useApp(scoped);

const GROUPS = 'multi-tenant/user-groups';
const ORGANIZATIONS = 'multi-tenant/organizations';

const urlOf = (group) => `${GROUPS}/${group.documentId}`;
const change = (group, data) =>
  app.documents(GROUP, 'update', { documentId: group.documentId, data });
const codeOf = (promise) =>
  promise.then(
    () => 'accepted',
    (error) => error.details?.code ?? error.message
  );
const parentOf = async ({ documentId }) =>
  (await app.documents(GROUP, 'findOne', { documentId, populate: 'parent' })).parent?.name;

describe('the routes of organizations and groups', () => {
  it('show only the caller’s organizations and the groups they reach', async () => {
    const { organization, globex, head, engineering, rival } = await app.acme();

    const [own, ...others] = await engineering.read(ORGANIZATIONS, {
      populate: 'userGroups.parent',
    });

    expect([own.name, others]).toEqual([organization.name, []]);
    expect(names(own.userGroups)).toEqual(['Backend', 'Engineering', 'Frontend']);
    expect(own.userGroups.find(({ name }) => name === 'Engineering').parent).toBeNull();
    expect(names(await rival.read(GROUPS))).toEqual(['Rival']);
    expect((await engineering.get(urlOf(head.group))).status).toBe(404);
    expect((await engineering.get(`${ORGANIZATIONS}/${globex.documentId}`)).status).toBe(404);
    expect((await app.visitor.get(GROUPS)).status).toBe(403);
  });

  it('let a manager create, rename, move and delete within their branch only', async () => {
    const { head, engineering, frontend, backend, rival, organization } = await app.acme();
    const manager = await app.user(engineering.group, 'manager');

    const team = await manager.create(GROUPS, { name: 'Team', parent: frontend.group.documentId });
    await manager.update(urlOf(team), { name: 'Crew', parent: backend.group.documentId });
    expect(names(await backend.read(GROUPS))).toEqual(['Backend', 'Crew']);

    expect((await engineering.post(GROUPS, { parent: frontend.group.documentId })).code).toBe(
      'ROLE_TOO_LOW'
    );
    expect((await engineering.put(urlOf(team), { name: 'x' })).code).toBe('ROLE_TOO_LOW');
    expect((await engineering.delete(urlOf(team))).code).toBe('ROLE_TOO_LOW');
    expect((await manager.post(GROUPS, { organization: organization.documentId })).code).toBe(
      'ROLE_TOO_LOW'
    );
    expect((await manager.put(urlOf(team), { parent: null })).code).toBe('ROLE_TOO_LOW');
    expect((await manager.put(urlOf(backend.group), { children: [] })).code).toBe('ROLE_TOO_LOW');
    for (const { group } of [head, rival]) {
      expect((await manager.put(urlOf(team), { parent: group.documentId })).status).toBe(400);
      expect((await manager.put(urlOf(team), { children: { connect: [group.id] } })).status).toBe(
        400
      );
      expect((await manager.put(urlOf(group), { name: 'x' })).status).toBe(404);
      await manager.delete(urlOf(group));
    }
    expect(names(await rival.read(GROUPS))).toEqual(['Rival']);
    expect((await manager.delete(urlOf(team))).status).toBe(204);
    expect(names(await backend.read(GROUPS))).toEqual(['Backend']);
  });

  it('let only an owner change the organization, and only staff its state', async () => {
    const { organization, head, rival } = await app.acme();
    const [owner, manager] = [
      await app.user(head.group, 'owner'),
      await app.user(head.group, 'manager'),
    ];
    const url = `${ORGANIZATIONS}/${organization.documentId}`;

    expect((await manager.put(url, { name: 'x' })).code).toBe('ROLE_TOO_LOW');
    expect((await rival.put(url, { name: 'x' })).status).toBe(404);
    expect((await owner.put(url, { state: 'inactive' })).code).toBe('PLATFORM_ONLY');
    expect((await owner.post(ORGANIZATIONS, { name: 'x' })).code).toBe('SELF_SERVICE_OFF');
    expect(await owner.update(url, { name: 'New', settings: { a: 1 } })).toMatchObject({
      name: 'New',
      slug: organization.slug,
    });
    expect(
      (await owner.create(GROUPS, { name: 'Second root', organization: organization.documentId }))
        .name
    ).toBe('Second root');
  });
});

describe('the group tree', () => {
  const shapes = (group) => [
    group.id,
    group.documentId,
    [group.documentId],
    { id: group.id },
    { connect: [group.documentId] },
    { set: [group.id] },
  ];

  it('refuses a loop from either side, in any shape', async () => {
    const { head, frontend } = await app.acme();

    for (const parent of [...shapes(frontend.group), ...shapes(head.group)])
      expect(await codeOf(change(head.group, { parent }))).toBe('TREE_LOOP');
    for (const children of shapes(head.group))
      expect(await codeOf(change(frontend.group, { children }))).toBe('TREE_LOOP');
    expect(await parentOf(head.group)).toBeUndefined();
  });

  it('refuses a parent in another organization, from either side', async () => {
    const { frontend, rival, organization } = await app.acme();

    for (const value of shapes(rival.group)) {
      for (const data of [{ parent: value }, { children: value }]) {
        expect(await codeOf(change(frontend.group, data))).toBe('PARENT_IN_OTHER_ORGANIZATION');
      }
    }
    expect(await codeOf(app.group('x', { organization, parent: rival.group }))).toBe(
      'PARENT_IN_OTHER_ORGANIZATION'
    );
    expect(await parentOf(frontend.group)).toBe('Engineering');
  });

  it('keeps every group in its one organization', async () => {
    const { frontend, organization, globex } = await app.acme();
    const changeOrganization = (which, userGroups) =>
      app.documents(ORGANIZATION, 'update', { documentId: which.documentId, data: { userGroups } });

    expect(await codeOf(app.group('x', {}))).toBe('ORGANIZATION_REQUIRED');
    for (const value of [...shapes(globex), null, [], { disconnect: [organization.documentId] }]) {
      expect(await codeOf(change(frontend.group, { organization: value }))).toBe(
        'ORGANIZATION_FIXED'
      );
    }
    expect(await codeOf(changeOrganization(globex, { connect: [frontend.group.id] }))).toBe(
      'ORGANIZATION_FIXED'
    );
    expect(await codeOf(changeOrganization(organization, []))).toBe('ORGANIZATION_FIXED');
    expect(await codeOf(change(frontend.group, { organization: organization.documentId }))).toBe(
      'accepted'
    );
  });

  it('lets only one of two crossing moves through', async () => {
    for (let round = 0; round < 5; round += 1) {
      const { frontend, backend } = await app.acme();

      const codes = await Promise.all([
        codeOf(change(frontend.group, { parent: backend.group.id })),
        codeOf(change(backend.group, { parent: frontend.group.id })),
      ]);

      expect(codes.sort()).toEqual(['TREE_LOOP', 'accepted']);
    }
  });

  it('is at most 32 deep, also by moving a branch', async () => {
    const { organization, head, engineering } = await app.acme();
    const chain = [await app.group('1', { organization })];
    while (chain.length < 32) chain.push(await app.group('next', { parent: chain.at(-1) }));

    await expect(app.group('33', { parent: chain[31] })).rejects.toThrow('depth of 32');
    expect(await codeOf(change(head.group, { parent: chain[29].id }))).toBe('LIMIT_REACHED');
    expect(await codeOf(change(engineering.group, { parent: chain[29].id }))).toBe('accepted');
  });

  it('changes nothing when the app catches a refusal and commits', async () => {
    const { head, frontend } = await app.acme();

    await app.run(
      (strapi, uid, id, parent) =>
        strapi.db.transaction(async () => {
          await strapi.db
            .query(uid)
            .update({ where: { id }, data: { name: 'Lost', parent } })
            .catch(() => undefined);
          await strapi.db.query(uid).update({ where: { id: parent }, data: { name: 'Kept' } });
        }),
      GROUP,
      head.group.id,
      frontend.group.id
    );

    expect(names(await head.read(GROUPS))).toEqual([
      'Backend',
      'Engineering',
      'Head office',
      'Kept',
    ]);
    expect(await parentOf(head.group)).toBeUndefined();
  });
});

describe('deleting', () => {
  it('refuses a group or organization that holds something, with the counts', async () => {
    const { engineering, frontend, organization } = await app.acme();
    const project = await frontend.create('projects', { name: 'x' });
    await frontend.create('tasks', { project: project.documentId });
    const remove = (uid, { documentId }) =>
      app.documents(uid, 'delete', { documentId }).catch((error) => error);
    const content = { 'api::project.project': 1, 'api::task.task': 1 };

    expect((await remove(GROUP, engineering.group)).details).toEqual({
      code: 'NOT_EMPTY',
      children: 2,
      content: {},
    });
    expect((await remove(GROUP, frontend.group)).message).toContain(
      '1 of api::project.project, 1 of api::task.task'
    );
    expect((await remove(ORGANIZATION, organization)).details).toEqual({
      code: 'NOT_EMPTY',
      groups: 4,
      content,
    });
    await expect(
      app.run(
        (strapi, uid, id) => strapi.db.query(uid).deleteMany({ where: { id } }),
        GROUP,
        frontend.group.id
      )
    ).rejects.toThrow('still holds');

    await frontend.delete(`projects/${project.documentId}`);
    expect((await remove(GROUP, frontend.group)).entries).toHaveLength(1);
    expect((await remove(ORGANIZATION, await app.organization())).entries).toHaveLength(1);
  });

  it('never leaves an entry in a group that is deleted at the same moment', async () => {
    for (let round = 0; round < 5; round += 1) {
      const { engineering, frontend } = await app.acme();

      const [created, deleted] = await Promise.all([
        engineering.post('projects', { name: 'x', userGroup: frontend.group.documentId }),
        codeOf(app.documents(GROUP, 'delete', { documentId: frontend.group.documentId })),
      ]);

      expect([
        [201, 'NOT_EMPTY'],
        [400, 'accepted'],
      ]).toContainEqual([created.status, deleted]);
    }
  });
});

describe('an organization’s fields', () => {
  it.each([
    ['Ünïcode & Söhne GmbH', /^unicode-sohne-gmbh$/],
    ['Рога и копыта', /^roga-i-kopyta$/],
    ['株式会社', /^[a-z-]+$/],
    ['🎉', /^organization/],
    ['WWW', /^www-2$/],
    ['-'.repeat(9) + 'long '.repeat(40), /^long[a-z-]{55,58}[a-z]$/],
  ])('derives a slug from %s', async (name, expected) => {
    expect((await app.organization(name)).slug).toMatch(expected);
  });

  it('gives organizations of one name, created at once, different slugs', async () => {
    const name = uniqueName('same');

    const created = await Promise.all(Array.from({ length: 12 }, () => app.organization(name)));

    expect(new Set(created.map(({ slug }) => slug)).size).toBe(12);
  });

  it('refuses bad values', async () => {
    const other = await app.organization();
    const refusals = [
      [{ slug: other.slug }, 'SLUG_TAKEN'],
      [{ slug: other.documentId }, 'SLUG_TAKEN'],
      ...['Upper', 'a.b', '-a', 'a'.repeat(64), 'admin'].map((slug) => [{ slug }, 'SLUG_INVALID']),
      [{ name: 'a\0' }, 'INVALID_INPUT'],
      [{ settings: [1] }, 'INVALID_INPUT'],
      [{ settings: { a: '\0' } }, 'INVALID_INPUT'],
      [{ settings: { a: 'x'.repeat(65 * 1024) } }, 'LIMIT_REACHED'],
    ];

    for (const [data, code] of refusals)
      expect(await codeOf(app.organization('x', data))).toBe(code);
  });
});

describe('the Content Manager', () => {
  it('edits organizations and groups, with the same checks', async () => {
    const [admin, user] = [await app.admin({ actions: 'super' }), await app.user()];
    const save = (method, path, body) =>
      admin.send(method, `/content-manager/collection-types/${path}`, { body });
    const connect = ({ id, documentId }) => ({ connect: [{ id, documentId }], disconnect: [] });
    const untouched = { connect: [], disconnect: [] };

    const { data: organization } = await save('POST', ORGANIZATION, {
      name: 'Initech',
      slug: null,
      userGroups: untouched,
    });
    const { data: root } = await save('POST', GROUP, {
      name: 'Root',
      organization: connect(organization),
      users: connect(user),
      parent: untouched,
    });
    const { data: child } = await save('POST', GROUP, {
      name: 'Child',
      organization: connect(organization),
      parent: connect(root),
    });
    const loop = await save('PUT', `${GROUP}/${root.documentId}`, {
      parent: connect(child),
      organization: untouched,
    });

    expect(organization.slug).toBe('initech');
    expect(loop).toMatchObject({ status: 400, code: 'TREE_LOOP' });
    expect(names(await user.read(GROUPS))).toEqual(['Child', 'Root']);
  });
});
