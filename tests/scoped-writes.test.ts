import { act } from './support/act';
import { useApp } from './support/app';
import { names } from './support/client';
import { scoped, uid } from './support/schemas';

const app = useApp(scoped);

beforeAll(() =>
  app.run((strapi) =>
    strapi.plugin('i18n').service('locales').create({ code: 'fr', name: 'French' })
  )
);

/** The group of every version of a document, by its declared relation. */
const groupsOf = async (type, { documentId }) =>
  (
    await app.run(
      (strapi, uid, documentId) =>
        strapi.db.query(uid).findMany({ where: { documentId }, populate: ['userGroup'] }),
      uid(type),
      documentId
    )
  ).map(({ userGroup }) => userGroup?.name);

async function withChain(who) {
  const project = await who.create('projects', { name: 'project' });
  const task = await who.create('tasks', { name: 'task', project: project.documentId });
  const comment = await who.create('comments', { name: 'comment', task: task.documentId });
  return { project, task, comment };
}

const visibleTo = async (who) => {
  const lists = [];
  for (const path of ['projects', 'tasks', 'comments'])
    for (const status of ['draft', 'published'])
      lists.push((await who.read(path, { status })).length);
  return lists.join('');
};

describe('a document’s owner', () => {
  it('survives every action of someone higher up', async () => {
    const { head, frontend } = await app.acme();
    const page = await frontend.create('pages', { name: 'page' });
    const { documentId } = page;

    await head.update(`pages/${documentId}`, { name: 'edited' });
    await head.update(`pages/${documentId}`, { name: 'traduit' }, { locale: 'fr' });
    await act(head, 'page', 'discardDraft', { documentId, locale: '*' });
    await act(head, 'page', 'unpublish', { documentId });
    await act(head, 'page', 'publish', { documentId, locale: '*' });
    const clone = await act(head, 'page', 'clone', { documentId, locale: '*' });

    expect(await groupsOf('page', page)).toEqual(Array(4).fill('Frontend'));
    expect(await groupsOf('page', clone)).toEqual(Array(2).fill('Frontend'));
    expect(names(await frontend.read('pages', { locale: 'fr' }))).toEqual(['traduit']);
  });

  it('moves with all versions and locales', async () => {
    const { head, frontend, backend } = await app.acme();
    const page = await frontend.create('pages', { name: 'page' });
    await frontend.update(`pages/${page.documentId}`, { name: 'traduit' }, { locale: 'fr' });

    await head.update(
      `pages/${page.documentId}`,
      { userGroup: backend.group.documentId },
      { status: 'draft' }
    );

    expect(await groupsOf('page', page)).toEqual(Array(4).fill('Backend'));
    expect(await frontend.read('pages', { locale: 'fr' })).toEqual([]);
    expect(names(await backend.read('pages', { locale: 'fr' }))).toEqual(['traduit']);
  });

  it('moves with its dependants', async () => {
    const { head, frontend, backend } = await app.acme();
    const { project } = await withChain(frontend);

    await head.update(`projects/${project.documentId}`, { userGroup: backend.group.documentId });

    expect([await visibleTo(frontend), await visibleTo(backend)]).toEqual(['000000', '111111']);
  });

  it('is lost by the dependants of a deleted parent, whom no tenant then sees', async () => {
    const { head, frontend } = await app.acme();
    const { project, comment } = await withChain(frontend);

    await frontend.delete(`projects/${project.documentId}`);
    await frontend.create('projects', { name: 'next' });

    expect(await visibleTo(head)).toBe('110000');
    expect(
      await app.documents(uid('comment'), 'findOne', { documentId: comment.documentId })
    ).not.toBeNull();
  });

  it('stays while the parent is unpublished, published and discarded', async () => {
    const { frontend } = await app.acme();
    const { task, comment } = await withChain(frontend);
    await frontend.create(
      'comments',
      { name: 'draft', task: task.documentId },
      { status: 'draft' }
    );

    for (const [type, action, { documentId }] of [
      ['task', 'discardDraft', task],
      ['task', 'unpublish', task],
      ['comment', 'discardDraft', comment],
      ['comment', 'publish', comment],
      ['task', 'publish', task],
    ]) {
      await act(frontend, type, action, { documentId });
      expect([action, (await visibleTo(frontend)).slice(4)]).toEqual([action, '21']);
    }
    expect((await frontend.read('comments', { populate: 'task' }))[0].task.name).toBe('task');
  });

  it('crosses organizations only where no link or value breaks', async () => {
    const { frontend, rival } = await app.acme();
    await app.service('member', 'add', { userGroup: rival.group.documentId, user: frontend.id });
    const own = { userGroup: frontend.group.documentId };
    const linked = await frontend.create('projects', { ...own, name: 'linked' });
    await frontend.create('pages', {
      ...own,
      blocks: [{ __component: 'parts.section', pointers: [{ project: linked.documentId }] }],
    });
    const clashing = await frontend.create('projects', { ...own, code: 'A' });
    await rival.create('projects', { name: 'theirs', code: 'A' });
    const free = await frontend.create('projects', { ...own, name: 'free', code: 'B' });
    const move = ({ documentId }) =>
      frontend.put(`projects/${documentId}`, { userGroup: rival.group.documentId });

    expect([
      (await move(linked)).code,
      (await move(clashing)).code,
      (await move(free)).status,
    ]).toEqual(['LINK_ACROSS_ORGANIZATIONS', 'VALUE_TAKEN', 200]);
    expect(names(await rival.read('projects'))).toEqual(['free', 'theirs']);
  });
});

describe('a foreign document', () => {
  it('is untouched by every action', async () => {
    const { frontend, backend } = await app.acme();
    const { documentId } = await backend.create('pages', { name: 'page' });
    await backend.update(`pages/${documentId}`, { name: 'draft' }, { status: 'draft' });
    const rows = () => app.run((strapi) => strapi.db.connection('pages'));
    const before = await rows();

    for (const action of ['publish', 'unpublish', 'discardDraft', 'clone', 'delete']) {
      expect((await act(frontend, 'page', action, { documentId })).entries).toEqual([]);
    }
    expect(
      (await frontend.put(`pages/${documentId}`, { name: 'x' }, { locale: 'fr' })).status
    ).toBe(404);
    const smuggled = await frontend.attempt(
      (strapi, documentId) =>
        strapi.db.query('api::page.page').create({ data: { documentId, locale: 'fr' } }),
      documentId
    );

    expect(smuggled.code).toBe('OUT_OF_REACH');
    expect(await rows()).toEqual(before);
    expect((await act(backend, 'page', 'publish', { documentId })).entries).toHaveLength(1);
  });

  it('is untouched by db.query', async () => {
    const { frontend, backend } = await app.acme();
    const [own, foreign] = [
      await frontend.create('projects', { name: 'own' }),
      await backend.create(
        'projects',
        { name: 'foreign', pointer: { name: 'part' } },
        { populate: 'pointer' }
      ),
    ];
    const query = (method, ...args) =>
      frontend.attempt(
        (strapi, method, args) => strapi.db.query('api::project.project')[method](...args),
        method,
        args
      );

    expect(
      (await query('updateMany', { where: {}, data: { name: 'changed' } })).body.result
    ).toEqual({ count: 1 });
    expect(
      (await query('update', { where: { id: foreign.id }, data: { name: 'x' } })).body.result
    ).toBeNull();
    expect((await query('delete', { where: { id: foreign.id } })).body.result).toBeNull();
    expect(
      (await query('updateRelations', foreign.id, { userGroup: frontend.group.id })).status
    ).toBe(403);
    expect(
      (await query('update', { where: { id: own.id }, data: { documentId: foreign.documentId } }))
        .status
    ).toBe(400);
    expect(
      (await query('update', { where: { id: own.id }, data: { pointer: foreign.pointer.id } }))
        .status
    ).toBe(400);
    await frontend.run(
      (strapi, id) =>
        strapi.db.query('parts.pointer').update({ where: { id }, data: { name: 'x' } }),
      foreign.pointer.id
    );
    expect((await query('createMany', { data: [{ name: 'a' }, { name: 'b' }] })).status).toBe(200);
    expect(
      (await query('deleteMany', { where: { pointer: { name: 'part' } } })).body.result
    ).toEqual({ count: 0 });
    expect((await query('deleteMany', {})).body.result).toEqual({ count: 3 });

    expect(await backend.read('projects', { populate: 'pointer' })).toMatchObject([
      { name: 'foreign', pointer: { name: 'part' } },
    ]);
  });
});

describe('links', () => {
  const placesFor = ({ id }) => [
    ['project', { related: [id] }],
    ['project', { twin: id }],
    ['project', { pointer: { project: id } }],
    ['page', { blocks: [{ __component: 'parts.section', pointers: [{ project: id }] }] }],
    ['tag', { projects: { connect: [id] } }],
    ['board', { pinned: [{ id, __type: uid('project') }] }],
    ['board', { spotlight: { id, __type: uid('project') } }],
    ['board', { blocks: [{ __component: 'parts.pointer', project: id }] }],
  ];

  it('to a foreign entry are refused as those to a missing one are, wherever they sit', async () => {
    const { frontend, backend } = await app.acme();
    const project = await backend.create('projects', { name: 'target' });
    const missing = placesFor({ id: 999_999 });

    const create = async (who, [type, data]) => {
      const { status, error } = await who.attempt(
        (strapi, uid, data) => strapi.documents(uid).create({ data }),
        uid(type),
        data
      );
      return { status, message: error?.message };
    };

    for (const [index, place] of placesFor(project).entries()) {
      expect([place, await create(frontend, place)]).toEqual([
        place,
        { ...(await create(frontend, missing[index])), status: 400 },
      ]);
      expect([place, (await create(backend, place)).status]).toEqual([place, 200]);
    }
  });

  it('stay inside one organization, whoever makes them', async () => {
    const { frontend, rival } = await app.acme();
    const project = await rival.create('projects', { name: 'target' });

    for (const [type, data] of placesFor(project).slice(0, 4)) {
      const create = (group) =>
        app.documents(uid(type), 'create', { data: { ...data, userGroup: group.id } });
      await expect(create(frontend.group)).rejects.toMatchObject({
        details: { code: 'LINK_ACROSS_ORGANIZATIONS' },
      });
      await expect(create(rival.group)).resolves.toBeDefined();
    }
  });

  it('of others survive when a shared entry’s are replaced', async () => {
    const { frontend, rival } = await app.acme();
    const [own, foreign] = [
      await frontend.create('projects', { name: 'own' }),
      await rival.create('projects', { name: 'foreign' }),
    ];
    const morph = ({ id }) => ({ id, __type: uid('project') });
    const tag = await rival.create('tags', { projects: [foreign.id] });
    const board = await act(rival, 'board', 'create', {
      status: 'published',
      data: {
        projects: [foreign.id],
        featured: foreign.id,
        pinned: [morph(foreign)],
        spotlight: morph(foreign),
      },
    });
    const boardOf = (who) =>
      who.read(`boards/${board.documentId}`, {
        populate: ['projects', 'featured', 'pinned', 'spotlight'],
      });

    for (const projects of [
      [own.id],
      { disconnect: [foreign.id] },
      { set: [] },
      null,
      [own.documentId],
    ]) {
      await frontend.update(`tags/${tag.documentId}`, { projects });
      await act(frontend, 'board', 'update', {
        documentId: board.documentId,
        status: 'published',
        data: { projects, featured: null, spotlight: null, pinned: [morph(own)] },
      });
    }

    const theirs = { name: 'foreign' };
    expect(
      (await rival.read(`tags/${tag.documentId}`, { populate: 'projects' })).projects
    ).toMatchObject([theirs]);
    expect(await boardOf(rival)).toMatchObject({
      projects: [theirs],
      featured: theirs,
      pinned: [theirs],
      spotlight: theirs,
    });
    expect(await boardOf(frontend)).toMatchObject({
      projects: [{ name: 'own' }],
      pinned: [{ name: 'own' }],
    });
    expect((await frontend.put(`boards/${board.documentId}`, { featured: own.id })).code).toBe(
      'LINK_IN_USE'
    );
  });

  it('that the caller cannot see survive their editing and publishing of an own entry', async () => {
    const { head, frontend, backend } = await app.acme();
    const hidden = await backend.create('projects', { name: 'hidden' });
    const blocks = [{ __component: 'parts.pointer', project: hidden.documentId }];
    const { documentId } = await head.create('pages', {
      userGroup: frontend.group.documentId,
      projects: [hidden.documentId],
      blocks,
    });
    const populate = {
      projects: true,
      blocks: { on: { 'parts.pointer': { populate: 'project' } } },
    };

    const answer = await frontend.update(`pages/${documentId}`, { projects: [] }, { populate });
    await act(frontend, 'page', 'discardDraft', { documentId });

    expect(JSON.stringify(answer)).not.toContain('hidden');
    for (const status of ['draft', 'published']) {
      expect(await head.read(`pages/${documentId}`, { populate, status })).toMatchObject({
        projects: [{ name: 'hidden' }],
        blocks: [{ project: { name: 'hidden' } }],
      });
    }
  });

  it('cannot take a shared entry from a foreign one, or be aimed at one with __pivot', async () => {
    const { frontend, rival } = await app.acme();
    const tag = await rival.create('tags', { name: 'badge' });
    const foreign = await rival.create('projects', { badge: tag.documentId });

    expect((await frontend.post('projects', { badge: tag.documentId })).code).toBe('LINK_IN_USE');
    await act(frontend, 'project', 'create', {
      data: { tags: [{ id: tag.id, __pivot: { project_id: foreign.id } }] },
    });

    expect(await rival.read('projects', { populate: ['badge', 'tags'] })).toMatchObject([
      { badge: { name: 'badge' }, tags: [] },
    ]);
  });
});

describe('unique values', () => {
  it('are unique per organization, also against hidden groups', async () => {
    const { frontend, backend, rival } = await app.acme();
    await frontend.create('pages', { slug: 'home' });
    await frontend.create('projects', { code: 'A' });

    expect((await backend.post('pages', { slug: 'home' })).error.message).toBe(
      'This attribute must be unique'
    );
    expect((await backend.post('projects', { code: 'A' })).status).toBe(400);
    expect(
      (
        await backend.put(
          `projects/${(await backend.create('projects', { code: 'B' })).documentId}`,
          { code: 'A' }
        )
      ).status
    ).toBe(400);
    expect((await rival.post('pages', { slug: 'home' })).status).toBe(201);
    await expect(
      app.documents(uid('project'), 'create', { data: { code: 'A', userGroup: rival.group.id } })
    ).resolves.toBeDefined();
  });

  it.each([
    ['pages', { slug: 'race' }],
    ['projects', { code: 'race' }],
  ])('of %s hold under concurrent requests', async (path, data) => {
    const { frontend, backend, rival } = await app.acme();

    const answers = await Promise.all(
      [frontend, backend, rival].flatMap((who) => [1, 2, 3, 4].map(() => who.post(path, data)))
    );

    expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, ...Array(10).fill(400)]);
  });
});

describe('types of the whole organization', () => {
  it('have one single entry per organization, also when written at once', async () => {
    const { frontend, backend, rival } = await app.acme();

    await Promise.all([
      frontend.put('homepage', { name: 'first' }),
      backend.put('homepage', { name: 'first' }),
    ]);
    expect((await rival.get('homepage')).status).toBe(404);
    await rival.update('homepage', { name: 'rival' });
    await backend.update('homepage', { name: 'acme' });

    expect([(await frontend.read('homepage')).name, (await rival.read('homepage')).name]).toEqual([
      'acme',
      'rival',
    ]);
    expect(await act(frontend, 'homepage', 'count', {})).toBe(1);
  });

  it('are open to every member, by their role, and keep their group', async () => {
    const { frontend, backend, rival } = await app.acme();
    const policy = await frontend.create('policies', { name: 'policy' });
    const url = `policies/${policy.documentId}`;

    expect((await backend.update(url, { name: 'edited' })).name).toBe('edited');
    expect((await (await app.user(backend.group, 'viewer')).put(url, { name: 'x' })).code).toBe(
      'ROLE_TOO_LOW'
    );
    expect((await rival.get(url)).status).toBe(404);
    expect(await groupsOf('policy', policy)).toEqual(['Frontend', 'Frontend']);
  });
});

describe('events', () => {
  it('carry the entry even where it has left the writer’s reach by the commit', async () => {
    const { frontend, backend } = await app.acme();
    const { id, documentId } = await frontend.create('projects', { name: 'before' });

    const entry = await frontend.run(
      async (strapi, id, documentId, userGroup) => {
        const emitted = new Promise((resolve) => strapi.eventHub.once('entry.update', resolve));
        await strapi.db.transaction(async () => {
          await strapi
            .documents('api::project.project')
            .update({ documentId, data: { name: 'after' } });
          const move = () =>
            strapi.db.query('api::project.project').update({ where: { id }, data: { userGroup } });
          await strapi.plugin('multi-tenant').service('scope').runUnscoped(move);
        });
        return (await emitted).entry;
      },
      id,
      documentId,
      backend.group.id
    );

    expect(entry.name).toBe('after');
  });
});
