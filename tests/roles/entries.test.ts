import { names } from '../support/client';
import { statementsOf } from '../support/queries';
import {
  app,
  assign,
  define,
  DRAFT,
  inCode,
  inQuery,
  only,
  outcome,
  ROLES,
  url,
  userWith,
} from './roles.setup';

const NO = 'ROLE_TOO_LOW';

let organization, head, frontend, backend, rival;

beforeEach(async () => {
  ({ organization, head, frontend, backend, rival } = await app.acme());
});

const limited = (...permissions) => userWith(organization, frontend.group, permissions);

describe('a role without a type', () => {
  it('hides it in REST, GraphQL, code, populates and filters', async () => {
    const project = await frontend.create('projects', { name: 'Secret' });
    await frontend.create('pages', { name: 'Post', projects: [project.documentId] });
    const author = await limited(only('page', 'read'));
    const filters = { projects: { name: 'Secret' } };
    const seenBy = async (who) => [
      names(await who.read('projects')),
      (await who.get(url('projects', project))).status,
      names((await who.graphql('{ projects { name } }')).data.projects),
      (await inCode(who, 'project', 'count', {})).body.result,
      (await inQuery(who, 'project', 'count')).body.result,
      names((await who.read('pages', { populate: 'projects' }))[0].projects),
      names(await who.read('pages', { filters })),
    ];

    expect(await seenBy(author)).toEqual([[], 404, [], 0, 0, [], []]);
    expect(await seenBy(frontend)).toEqual([
      ['Secret'],
      200,
      ['Secret'],
      1,
      1,
      ['Secret'],
      ['Post'],
    ]);
  });

  it('keeps the hidden links when its holder saves and publishes, and adds none', async () => {
    const project = await frontend.create('projects', { name: 'Secret' });
    const page = await frontend.create('pages', { projects: [project.documentId] });
    const author = await limited(only('page', 'create', 'update', 'publish'));

    await author.update(url('pages', page), { name: 'Edited', projects: [] });

    const saved = await head.read(url('pages', page), { populate: 'projects' });
    expect([saved.name, names(saved.projects)]).toEqual(['Edited', ['Secret']]);
    expect((await author.post('pages', { projects: [project.id] })).status).toBe(400);
  });

  it('reaches no further than its group', async () => {
    for (const who of [frontend, backend, rival])
      await who.create('pages', { name: who.group.name });
    const everything = await limited({ actions: ['create', 'update', 'publish', 'delete'] });

    expect(names(await everything.read('pages'))).toEqual(['Frontend']);
  });
});

describe('each action', () => {
  const attempts = {
    create: [
      (who) =>
        who.post('pages', { name: 'New', blocks: [{ __component: 'parts.pointer' }] }, DRAFT),
      (who, { documentId }) => inCode(who, 'page', 'clone', { documentId }),
      (who) => inQuery(who, 'page', 'create', { data: { locale: 'en', publishedAt: null } }),
      (who) => inQuery(who, 'page', 'createMany', { data: [{ locale: 'en', publishedAt: null }] }),
    ],
    update: [
      (who, page) => who.put(url('pages', page), { name: 'Edited' }, DRAFT),
      (who, { documentId }) => inCode(who, 'page', 'discardDraft', { documentId }),
      (who, { documentId }) =>
        inQuery(who, 'page', 'updateMany', {
          where: { documentId, publishedAt: null },
          data: { name: 'x' },
        }),
    ],
    publish: [
      (who, page) => who.put(url('pages', page), { name: 'Live' }),
      (who, { documentId }) => inCode(who, 'page', 'unpublish', { documentId }),
      (who, { id }) => inQuery(who, 'page', 'update', { where: { id }, data: { name: 'x' } }),
    ],
    delete: [
      (who, page) => who.delete(url('pages', page)),
      (who, { documentId }) => inQuery(who, 'page', 'deleteMany', { where: { documentId } }),
    ],
  };
  const stored = () =>
    app.run((strapi) =>
      strapi.db.query('api::page.page').findMany({ orderBy: 'id' }).then(JSON.stringify)
    );

  it.each([[['read']], [['create']], [['update']], [['update', 'publish']], [['delete']]])(
    'is allowed only if the role lists it: %j',
    async (actions) => {
      const who = await limited(only('page', ...actions));
      for (const [action, ways] of Object.entries(attempts))
        for (const [index, attempt] of ways.entries()) {
          const page = await frontend.create('pages', {
            blocks: [{ __component: 'parts.pointer' }],
          });
          const before = await stored();
          const answer = outcome(await attempt(who, page));
          const isAllowed = actions.includes(action);
          expect([action, index, answer, (await stored()) !== before]).toEqual([
            action,
            index,
            isAllowed ? 'ok' : NO,
            isAllowed,
          ]);
        }
    }
  );

  it('holds in GraphQL, and says what is missing', async () => {
    const who = await limited(only('project', 'create'));
    const { data } = await who.graphql(
      'mutation { createProject(data: { name: "A" }) { documentId } }'
    );
    const refused = await who.graphql(
      `mutation { deleteProject(documentId: "${data.createProject.documentId}") { documentId } }`
    );

    expect(refused.error.details).toMatchObject({
      code: NO,
      action: 'delete',
      contentType: 'api::project.project',
    });
    expect(names(await head.read('projects'))).toEqual(['A']);
  });

  it('refuses to create and publish at once without publish, and stores no draft', async () => {
    const who = await limited(only('page', 'create'));

    expect([outcome(await who.post('pages', {})), await head.read('pages', DRAFT)]).toEqual([
      NO,
      [],
    ]);
  });

  it('never exceeds the role that it is made from', async () => {
    const who = await userWith(
      organization,
      frontend.group,
      [{ actions: ['create'] }],
      'contributor'
    );

    expect(outcome(await who.post('pages', {}, DRAFT))).toBe('ok');
    expect(outcome(await who.post('projects', {}))).toBe(NO);
  });
});

describe('an entry that is owned through a parent', () => {
  it('goes by its own type, and needs a parent that the caller can read', async () => {
    const project = await frontend.create('projects', { name: 'Parent' });
    const tasks = only('task', 'create', 'update', 'publish');
    const [planner, blind] = [await limited(tasks, only('project', 'read')), await limited(tasks)];

    const task = await planner.create('tasks', { name: 'Task', project: project.documentId });
    await blind.update(url('tasks', task), { name: 'Edited' });

    expect((await blind.post('tasks', { project: project.documentId })).status).toBe(400);
    expect(outcome(await planner.put(url('projects', project), { name: 'No' }))).toBe(NO);
    expect(await head.read(url('tasks', task), { populate: 'project' })).toMatchObject({
      name: 'Edited',
      project: { name: 'Parent' },
    });
  });

  it('cannot be changed from its parent’s side', async () => {
    const [project, other] = [
      await frontend.create('projects', {}),
      await frontend.create('projects', {}),
    ];
    const task = await frontend.create('tasks', { project: project.documentId }, DRAFT);
    const who = await limited(only('project', 'update'), only('task', 'read'));
    const pull = { tasks: { connect: [task.documentId] } };

    expect(outcome(await who.put(url('projects', other), pull))).toBe(NO);
    expect(outcome(await frontend.put(url('projects', other), pull))).toBe('ok');
  });
});

describe('several memberships', () => {
  it('add up, each in its own groups', async () => {
    const who = await limited(only('page', 'update'));
    await assign(who, backend.group, await define(organization, [only('project', 'create')]));
    await app.service('member', 'add', {
      userGroup: head.group.documentId,
      user: who.id,
      role: 'viewer',
    });
    const [near, far] = [await frontend.create('pages', {}), await backend.create('pages', {})];

    expect(await who.read('pages')).toHaveLength(2);
    expect(outcome(await who.put(url('pages', near), { name: 'x' }, DRAFT))).toBe('ok');
    expect(outcome(await who.put(url('pages', far), { name: 'x' }, DRAFT))).toBe(NO);
    await who.create('projects', { name: 'Goes where it is allowed' });
    expect(await backend.read('projects')).toHaveLength(1);
  });

  it('do not let a manager of one group take an entry there from a narrowed one', async () => {
    const who = await limited(only('project', 'update'));
    await app.service('member', 'add', {
      userGroup: backend.group.documentId,
      user: who.id,
      role: 'manager',
    });
    const project = await frontend.create('projects', {});
    const move = () => who.put(url('projects', project), { userGroup: backend.group.documentId });

    expect(outcome(await move())).toBe(NO);
    await app.service('role', 'update', {
      customRole: who.role.documentId,
      permissions: [only('project', 'create', 'update', 'delete')],
    });
    expect(outcome(await move())).toBe('ok');
  });
});

it('sends as many statements for a narrowed reader as for a plain one', async () => {
  await frontend.create('pages', {});
  const count = async (who) => (await statementsOf(app, () => who.read('pages'))).length;

  expect(await count(await limited(only('page', 'read')))).toBe(await count(frontend));
});

describe('a change of the role', () => {
  it('holds on the next request, and changes the cache key', async () => {
    await frontend.create('projects', {});
    const [owner, who] = [
      await app.user(head.group, 'owner'),
      await limited(only('project', 'read')),
    ];
    const keyOf = (one) =>
      one.run((strapi) => strapi.plugin('multi-tenant').service('scope').cacheKey());
    const keys = [await keyOf(frontend), await keyOf(who)];
    expect(await who.read('projects')).toHaveLength(1);

    await owner.update(url(ROLES, who.role), { permissions: [only('page', 'read')] });

    expect(await who.read('projects')).toEqual([]);
    expect(new Set([...keys, await keyOf(who)]).size).toBe(3);
  });

  it('leaves its holders nothing if its record is lost', async () => {
    await frontend.create('projects', {});
    const who = await limited({ actions: ['create'] });
    await app.run(
      (strapi, documentId) =>
        strapi.db.query('plugin::multi-tenant.custom-role').delete({ where: { documentId } }),
      who.role.documentId
    );

    expect([await who.read('projects'), outcome(await who.post('projects', {}))]).toEqual([[], NO]);
  });
});
