import { useApp } from './support/app';
import { names } from './support/client';
import { scoped, uid } from './support/schemas';

const app = useApp({ ...scoped, graphql: true, server: { mcp: { enabled: true } } });

/** `frontend`, its sibling and a rival each own a project and a task, all on one tag and one board. */
let world;

beforeAll(async () => {
  const tenants = await app.acme();
  const tag = await app.documents(uid('tag'), 'create', { data: { name: 'all' } });
  const projects = {};
  for (const who of ['backend', 'frontend', 'rival']) {
    projects[who] = await tenants[who].create('projects', {
      name: who,
      tags: [tag.documentId],
      pointer: { name: who },
    });
    await tenants[who].create('tasks', { name: who, project: projects[who].documentId });
  }
  const all = Object.values(projects);
  const asMorph = ({ id }) => ({ id, __type: uid('project') });
  await app.documents(uid('tag'), 'create', {
    data: { name: 'foreign only', projects: [projects.backend.id] },
  });
  await app.documents(uid('tag'), 'create', { data: { name: 'empty' } });
  await app.documents(uid('board'), 'create', {
    status: 'published',
    data: {
      name: 'board',
      projects: all.map(({ id }) => id),
      featured: projects.rival.id,
      pinned: all.map(asMorph),
      spotlight: asMorph(projects.rival),
      blocks: all.map(({ id }) => ({ __component: 'parts.pointer', project: id })),
    },
  });
  world = { ...tenants, projects };
});

describe('core routes', () => {
  it('list, count and search the caller’s entries', async () => {
    const { head, frontend } = world;

    expect((await frontend.get('tasks')).body).toMatchObject({
      data: [{ name: 'frontend' }],
      meta: { pagination: { total: 1 } },
    });
    expect(names(await head.read('projects', { _q: 'end' }))).toEqual(['backend', 'frontend']);
    expect(names(await frontend.read('projects', { _q: 'end' }))).toEqual(['frontend']);
  });

  it('answer for a foreign entry exactly as for a missing one', async () => {
    const { frontend, backend, projects } = world;
    const answers = async (id) =>
      [
        await frontend.get(`projects/${id}`),
        await frontend.put(`projects/${id}`, { name: 'x' }),
        await frontend.delete(`projects/${id}`),
      ].map(({ status, body }) => ({ status, body }));

    expect(await answers(projects.backend.documentId)).toEqual(await answers('missing'));
    expect(names(await backend.read('projects'))).toEqual(['backend']);
  });

  it('never show or accept the stored owner', async () => {
    const { frontend } = world;

    expect(JSON.stringify(await frontend.read('projects', { populate: '*' }))).not.toContain(
      'tenancy'
    );
    expect((await frontend.get('projects', { filters: { tenancy_group_id: 1 } })).status).toBe(400);
    expect((await frontend.post('projects', { tenancy_group_id: 1 })).status).toBe(400);
  });
});

describe('shared entries', () => {
  it('populate only the caller’s entries, at any depth', async () => {
    const [tag] = await world.frontend.read('tags', { populate: 'projects.tags.projects.tasks' });

    expect(names(tag.projects)).toEqual(['frontend']);
    expect(tag.projects[0].tags[0].projects).toMatchObject([{ tasks: [{ name: 'frontend' }] }]);
    expect((await app.visitor.read('tags', { populate: 'projects' }))[0].projects).toEqual([]);
  });

  it('hide foreign entries in dynamic zones and polymorphic relations', async () => {
    const populate = {
      featured: true,
      pinned: true,
      spotlight: true,
      blocks: { on: { 'parts.pointer': { populate: 'project' } } },
    };
    const [[own], [rivals]] = [
      await world.frontend.read('boards', { populate }),
      await world.rival.read('boards', { populate }),
    ];

    expect(own.blocks.map(({ project }) => project?.name)).toEqual([
      undefined,
      'frontend',
      undefined,
    ]);
    expect([names(own.pinned), own.featured, own.spotlight ?? null]).toEqual([
      ['frontend'],
      null,
      null,
    ]);
    expect([rivals.featured.name, rivals.spotlight.name]).toEqual(['rival', 'rival']);
  });

  it('count only the caller’s entries', async () => {
    const count = (strapi) => {
      const populate = Object.fromEntries(
        ['projects', 'featured', 'pinned', 'spotlight'].map((name) => [name, { count: true }])
      );
      return strapi.db.query('api::board.board').findOne({ populate });
    };
    const counts = (values) =>
      Object.fromEntries(Object.entries(values).map(([name, count]) => [name, { count }]));

    expect(await world.engineering.run(count)).toMatchObject(
      counts({ projects: 2, featured: 0, pinned: 2, spotlight: 0 })
    );
    expect(await world.rival.run(count)).toMatchObject(
      counts({ projects: 1, featured: 1, pinned: 1, spotlight: 1 })
    );
  });

  it('filter across relations as if foreign entries did not exist', async () => {
    const tagsWhere = async (who, projects) =>
      names(await world[who].read('tags', { filters: { projects } }));

    expect(await tagsWhere('frontend', { name: { $startsWith: 'back' } })).toEqual([]);
    expect(await tagsWhere('frontend', { tasks: { name: 'backend' } })).toEqual([]);
    expect(await tagsWhere('frontend', { id: world.projects.backend.id })).toEqual([]);
    expect(await tagsWhere('frontend', { id: { $null: true } })).toEqual(['empty', 'foreign only']);
    expect(await tagsWhere('backend', { tasks: { name: 'backend' } })).toEqual([
      'all',
      'foreign only',
    ]);
  });

  it('sort across relations as if foreign entries did not exist', async () => {
    const order = async (who, direction) =>
      (
        await world[who].read('tags', {
          sort: [`projects.name:${direction}`, 'name'],
          filters: { name: { $ne: 'all' } },
        })
      ).map(({ name }) => name);

    expect([await order('frontend', 'asc'), await order('frontend', 'desc')]).toEqual([
      ['empty', 'foreign only'],
      ['empty', 'foreign only'],
    ]);
    expect(await order('backend', 'asc')).not.toEqual(await order('backend', 'desc'));
  });
});

describe('custom controllers', () => {
  const readers = {
    'the Document Service': (strapi) => strapi.documents('api::project.project').findMany(),
    'db.query': (strapi) =>
      strapi.db.query('api::project.project').findMany({ where: { $or: [{ id: { $gt: 0 } }] } }),
    'the entity service': (strapi) => strapi.entityService.findMany('api::project.project'),
    'the query builder’s stream': (strapi) =>
      strapi.db.queryBuilder('api::project.project').select('*').stream().toArray(),
    'the query builder’s knex query': (strapi) =>
      strapi.db.queryBuilder('api::project.project').select('*').clone().getKnexQuery(),
    'a component’s own table': (strapi) =>
      strapi.db.query('parts.pointer').findMany({ where: { name: { $notNull: true } } }),
  };

  it.each(Object.entries(readers))('are scoped through %s', async (_, read) => {
    expect(names(await world.frontend.run(read))).toEqual(['frontend']);
    expect(await app.visitor.run(read)).toEqual([]);
    expect(await world.frontend.runWithoutAuth(read)).toEqual([]);
    expect(names(await app.run(read))).toEqual(['backend', 'frontend', 'rival']);
  });

  it('cannot read the plugin’s records', async () => {
    await app.user(world.frontend.group, 'manager');
    const count = (strapi) => strapi.db.query('plugin::multi-tenant.member-role').count();

    expect([await world.frontend.run(count), await app.run(count)]).toEqual([0, 1]);
  });
});

describe('GraphQL', () => {
  it('scopes lists, connections, totals and nested fields', async () => {
    const { data } = await world.frontend.graphql(`{
      projects { name }
      tasks_connection { nodes { name } pageInfo { total } }
      tags(filters: { name: { eq: "all" } }) { projects { name tasks { name } } projects_connection { nodes { name } } }
      foreign: project(documentId: "${world.projects.backend.documentId}") { name }
    }`);

    const own = [{ name: 'frontend' }];
    expect(data).toEqual({
      projects: own,
      tasks_connection: { nodes: own, pageInfo: { total: 1 } },
      tags: [{ projects: [{ name: 'frontend', tasks: own }], projects_connection: { nodes: own } }],
      foreign: null,
    });
  });

  it('tells a visitor and an unbound token why they get nothing', async () => {
    expect((await app.visitor.graphql('{ projects { name } }')).code).toBe('SIGN_IN_REQUIRED');
    expect((await (await app.token()).graphql('{ projects { name } }')).code).toBe(
      'TOKEN_NOT_BOUND'
    );
  });

  it('checks mutations', async () => {
    const { engineering, frontend, rival } = await app.acme();
    const create = (who, group) =>
      who.graphql(
        'mutation ($group: ID) { createProject(data: { name: "new", userGroup: $group }) { documentId } }',
        { group: group.documentId }
      );

    const { documentId } = (await create(engineering, frontend.group)).data.createProject;
    expect((await create(rival, frontend.group)).data.createProject).toBeNull();
    await rival.graphql(
      `mutation { updateProject(documentId: "${documentId}", data: { name: "x" }) { name } deleteProject(documentId: "${documentId}") { documentId } }`
    );

    expect(names(await frontend.read('projects'))).toEqual(['new']);
    await frontend.delete(`projects/${documentId}`);
  });
});

describe('the MCP endpoint', () => {
  it('gives an admin token what its owner reaches', async () => {
    const listAs = async (admin) => {
      const { accessKey } = await app.run(async (strapi, id) => {
        const owner = await strapi.db
          .query('admin::user')
          .findOne({ where: { id }, populate: ['roles'] });
        const adminPermissions = [
          {
            action: 'plugin::content-manager.explorer.read',
            subject: 'api::project.project',
            properties: { fields: ['name'] },
          },
        ];
        return strapi
          .service('admin::api-token-admin')
          .create({ name: `mcp-${id}`, kind: 'admin', lifespan: null, adminPermissions }, owner);
      }, admin.id);
      const client = app.visitor.with({
        Authorization: `Bearer ${accessKey}`,
        Accept: 'application/json, text/event-stream',
      });
      const body = {
        jsonrpc: '2.0',
        id: 1,
        method: 'tools/call',
        params: { name: 'list_project', arguments: {} },
      };
      const answer = JSON.stringify((await client.send('POST', '/mcp', { body })).body);
      return ['backend', 'frontend', 'rival'].filter((name) => answer.includes(name));
    };

    expect(await listAs(await app.admin({ group: world.frontend.group }))).toEqual(['frontend']);
    expect(await listAs(await app.admin({ actions: 'super' }))).toEqual([
      'backend',
      'frontend',
      'rival',
    ]);
  });
});
