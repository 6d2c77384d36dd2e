// Every public method of Strapi's database layer is classed here, so that a new one cannot go unseen.
import { names } from '../../support/client';
import { CLIENT } from '../../support/database';
import { GROUP } from '../../support/fixtures';
import { uid } from '../../support/schemas';
import { bare, statusAt } from '../../support/uploads';
import { app } from '../documents.setup';

const PROJECT = uid('project');
const USER = 'plugin::users-permissions.user';

/** With row-level security, the database keeps entries' link tables to a tenant: see `tests/row-security`. */
const hasRowSecurity = Boolean(process.env.ROW_SECURITY) && CLIENT === 'postgres';

// Each call gets the object that has the method, and the id of a project with a cover and a tag.
const REPOSITORY = {
  reads: {
    findOne: (q, id) => q.findOne({ where: { id } }),
    findMany: (q, id) => q.findMany({ where: { id } }),
    findWithCount: (q, id) => q.findWithCount({ where: { id } }),
    findPage: (q, id) => q.findPage({ where: { id } }),
    count: (q, id) => q.count({ where: { id } }),
    populate: (q, id) => q.populate({ id }, ['tags']),
    load: (q, id) => q.load({ id }, 'tags'),
    loadPages: (q, id) => q.loadPages({ id }, 'tags', {}),
  },
  writes: {
    create: (q, id) => q.create({ data: { name: 'new', related: [id] } }),
    createMany: (q, id) => q.createMany({ data: [{ name: 'new', twin: id }] }),
    update: (q, id) => q.update({ where: { id }, data: { name: 'changed' } }),
    updateMany: (q, id) => q.updateMany({ where: { id }, data: { name: 'changed' } }),
    delete: (q, id) => q.delete({ where: { id } }),
    deleteMany: (q, id) => q.deleteMany({ where: { id } }),
    attachRelations: (q, id) => q.attachRelations(id, { related: [id] }),
    updateRelations: (q, id) => q.updateRelations(id, { tags: [] }),
    deleteRelations: (q, id) => q.deleteRelations(id),
  },
};

const BUILDER = {
  reads: {
    execute: (b, id) => b.select('name').where({ id }).execute(),
    first: (b, id) => b.select('name').where({ id }).first().execute(),
    count: (b, id) => b.count().where({ id }).execute(),
    max: (b, id) => b.max('name').where({ id }).execute(),
    // An older Strapi has no `min`.
    min: (b, id) => (b.min ?? b.max).call(b, 'name').where({ id }).execute(),
    clone: (b, id) => b.select('name').where({ id }).clone().execute(),
    getKnexQuery: (b, id) => b.select('name').where({ id }).getKnexQuery(),
    stream: (b, id) => b.select('name').where({ id }).stream().toArray(),
  },
  writes: {
    insert: (b, id) => b.insert({ name: 'new', twin_id: id }).execute(),
    update: (b, id) => b.update({ name: 'changed' }).where({ id }).execute(),
    delete: (b, id) => b.delete().where({ id }).execute(),
    increment: (b, id) => b.increment('twin_id').update({ name: 'more' }).where({ id }).execute(),
    decrement: (b, id) => b.decrement('twin_id').update({ name: 'less' }).where({ id }).execute(),
    merge: (b, id) => b.insert({ id, name: 'merged' }).onConflict('id').merge(['name']).execute(),
  },
  /** They describe a statement, which one of the methods above sends. */
  others: [
    ...['select', 'addSelect', 'where', 'filters', 'search', 'join', 'populate', 'init'],
    ...['limit', 'offset', 'orderBy', 'groupBy', 'transacting', 'forUpdate', 'onConflict'],
    ...['ignore', 'ref', 'getAlias', 'aliasColumn', 'mustUseAlias', 'shouldUseSubQuery'],
    ...['runSubQuery', 'processState', 'processSelect', 'shouldUseDistinct', 'shouldUseDeepSort'],
    'ensurePaginationOrderStability',
    // Raw SQL, which only row-level security can keep to a tenant.
    'raw',
  ],
};

/** The repository passes its calls on to the entity manager's methods of the same name. */
const ENTITY_MANAGER = {
  ...REPOSITORY,
  others: [
    ...['createQueryBuilder', 'getRepository', 'clearRepositories'],
    // The last tests call these two, which not every version of Strapi has.
    ...['insertJoinTableRows', 'deleteManyRelations'],
  ],
};

async function filled() {
  const world = await app.acme();
  const { frontend } = world;
  const [cover] = (await frontend.upload('cover.txt')).body;
  const tag = await frontend.create('tags', { name: 'tag' });
  const { id } = await frontend.create('projects', {
    name: 'secret',
    cover: cover.id,
    tags: [tag.documentId],
    pointer: { name: 'secret part' },
  });
  return { ...world, id };
}

const stored = () =>
  app.run(async (strapi, uid) => {
    const populate = ['cover', 'tags', 'related', 'userGroup', 'pointer'];
    return strapi.db.query(uid).findMany({ populate, orderBy: 'id' });
  }, PROJECT);

const send = (who, way, call, id, model = PROJECT) =>
  who.attempt(
    async (strapi, way, call, id, model) => {
      // A knex query is compiled at once, so the caller's groups have to be there.
      await strapi.service('plugin::multi-tenant.scope').current();
      return eval(`(${call})`)(strapi.db[way](model), id);
    },
    way,
    String(call),
    id,
    model
  );

it.each([
  ['the repository', REPOSITORY, (strapi) => strapi.db.query('api::project.project')],
  ['the entity manager', ENTITY_MANAGER, (strapi) => strapi.db.entityManager],
  ['the query builder', BUILDER, (strapi) => strapi.db.queryBuilder('api::project.project')],
])('every method of %s is classed', async (_, { reads, writes, others = [] }, find) => {
  const methods = await app.run(
    (strapi, find) =>
      Object.entries(eval(`(${find})`)(strapi)).flatMap(([name, value]) =>
        typeof value === 'function' ? name : []
      ),
    String(find)
  );

  expect(methods).toContain('update');
  expect(
    methods.filter((name) => !(name in reads || name in writes || others.includes(name)))
  ).toEqual([]);
});

describe.each([
  ['query', REPOSITORY],
  ['queryBuilder', BUILDER],
])('db.%s', (way, { reads, writes }) => {
  let world;
  beforeAll(async () => {
    world = await filled();
  });

  it.each(Object.keys(reads))('%s treats another’s entry as a missing one', async (name) => {
    const { frontend, rival, id } = world;
    const answer = async (who, id) =>
      JSON.stringify((await send(who, way, reads[name], id)).body).replace(`"id":${id}`, '');

    const [own, foreign, missing] = [
      await answer(frontend, id),
      await answer(rival, id),
      await answer(rival, 999999),
    ];

    expect(foreign).toEqual(missing);
    expect(own).toMatch(/secret|"tag"|:1}|:"1"}/);
  });

  it.each(Object.keys(writes))('%s changes only the caller’s own entry', async (name) => {
    const { frontend, rival, id } = await filled();
    const before = await stored();

    await send(rival, way, writes[name], id);
    const afterRival = await stored();
    const { status } = await send(frontend, way, writes[name], id);

    expect(afterRival).toEqual(before);
    expect(status).toBe(200);
    expect(await stored()).not.toEqual(before);
  });
});

describe('a tenant’s own statement', () => {
  const build = (who, call, id, model) => send(who, 'queryBuilder', call, id, model);

  it('gives the rows that it inserts to the caller’s group', async () => {
    const { frontend, backend } = await app.acme();

    await build(frontend, (b) => b.insert([{ name: 'a' }, { name: 'b' }]).execute());
    await build(frontend, (b) =>
      b.insert({ id: 5000, name: 'c' }).onConflict('id').merge(['name']).execute()
    );
    await app.service('ownership', 'repair');

    expect(names(await frontend.read('projects'))).toEqual(['a', 'b', 'c']);
    expect(await backend.read('projects')).toEqual([]);
  });

  it('finds the components that it has just created, which nobody else does', async () => {
    const { frontend, rival } = await app.acme();
    const list = (q) => q.findMany({ where: { name: 'loose' } });
    const create = (q) =>
      q
        .createMany({ data: [{ name: 'loose' }, { name: 'loose' }] })
        .then(() => q.findMany({ where: { name: 'loose' } }));

    expect((await send(frontend, 'query', create, 0, 'parts.pointer')).body.result).toHaveLength(2);
    expect((await send(rival, 'query', list, 0, 'parts.pointer')).body.result).toEqual([]);
  });

  it('inserts within a transaction that it is given', async () => {
    const { frontend } = await app.acme();

    await frontend.run(async ({ db }, uid) => {
      for (const name of ['commit', 'rollback']) {
        const handle = await db.transaction();
        await db.queryBuilder(uid).insert({ name }).transacting(handle.get()).execute();
        await handle[name]();
      }
    }, PROJECT);

    expect(names(await frontend.read('projects'))).toEqual(['commit']);
  });

  it('stores a file’s URL without its signature, and reads it signed', async () => {
    const { frontend } = await app.acme();
    const [{ url }] = (await frontend.upload('plan.txt')).body;

    await build(frontend, (b, name) => b.insert({ name }).execute(), url);
    await build(frontend, (b, code) => b.update({ code }).execute(), url);

    const own = { tenancy_group_id: frontend.group.id };
    const row = await app.database.use((db) => db('projects').where(own).first());
    expect([row.name, row.code]).toEqual([bare(url), bare(url)]);
    expect(await statusAt(app, (await frontend.read('projects'))[0].code)).toBe(200);
  });

  it('updates and deletes within a transaction of knex', async () => {
    const { frontend, id } = await filled();
    const [{ url }] = (await frontend.upload('plan.txt')).body;
    await frontend.create('tasks', { name: 'Stays', project: id });

    await frontend.run(
      ({ db }, uid, name) =>
        db.connection.transaction(async (trx) => {
          await db.queryBuilder(uid).update({ name }).transacting(trx).execute();
          await db.queryBuilder(uid).delete().transacting(trx).execute();
        }),
      PROJECT,
      url
    );

    expect([await frontend.read('projects'), names(await frontend.read('tasks'))]).toEqual([
      [],
      ['Stays'],
    ]);
  });

  it('gets a working URL from the entity service’s load', async () => {
    const { frontend, id } = await filled();

    const { url } = await frontend.run(
      (strapi, uid, id) => strapi.entityService.load(uid, { id }, 'cover'),
      PROJECT,
      id
    );

    expect(await statusAt(app, url)).toBe(200);
  });

  it('tells a visitor’s code why it changes no entry and no account', async () => {
    const { frontend, id } = await filled();
    const rename = (q, id) => q.update({ where: { id }, data: { name: 'x', username: 'x' } });

    const answers = [
      await send(app.visitor, 'query', rename, id),
      await send(app.visitor, 'query', rename, frontend.id, USER),
    ];

    expect(answers.map(({ code }) => code)).toEqual(['SIGN_IN_REQUIRED', 'SIGN_IN_REQUIRED']);
    expect(answers[0].error.message).toContain('runAs');
  });

  it('cannot write the owner’s columns', async () => {
    const { frontend, rival, globex, id } = await filled();

    const { code } = await build(
      frontend,
      (b, id) => b.update({ TENANCY_ORGANIZATION_ID: id }).execute(),
      globex.id
    );

    expect(code).toBe('PLATFORM_ONLY');
    expect(await frontend.read('projects')).toMatchObject([{ id }]);
    expect(await rival.read('projects')).toEqual([]);
  });

  it('cannot merge into another’s account', async () => {
    const { frontend, rival } = await app.acme();
    const merge = (b, id) =>
      b
        .insert({ id, username: `name ${id}` })
        .onConflict('id')
        .merge(['username'])
        .execute();

    expect((await build(rival, merge, frontend.id, USER)).code).toBe('OUT_OF_REACH');
    expect((await build(frontend, merge, frontend.id, USER)).status).toBe(200);
  });

  it('reads and changes only the components of the caller’s entries', async () => {
    const { frontend, rival } = await filled();
    const list = async (who) =>
      (await build(who, (b) => b.select('name').execute(), 0, 'parts.pointer')).body.result;

    await build(rival, (b) => b.update({ name: 'changed' }).execute(), 0, 'parts.pointer');

    expect([await list(frontend), await list(rival)]).toEqual([[{ name: 'secret part' }], []]);
  });

  it.each([
    ...(hasRowSecurity
      ? []
      : [
          ['query', 'projects_tags_lnk', (q) => q.findMany()],
          ['query', 'files_related_mph', (q) => q.deleteMany({ where: { id: 0 } })],
          ['queryBuilder', 'projects_cmps', (b) => b.select('*').getKnexQuery()],
        ]),
    ['queryBuilder', 'user_groups_users_lnk', (b) => b.delete().where({ id: 0 }).execute()],
    ['queryBuilder', PROJECT, (b) => b.insert({ name: 'loose' }).getKnexQuery()],
  ])('through db.%s on %s is refused with the remedy, which works', async (way, table, call) => {
    const { rival } = await app.acme();

    const { code, error } = await send(rival, way, call, 0, table);
    const unscoped = await rival.attempt(
      (strapi, way, table, call) =>
        strapi
          .service('plugin::multi-tenant.scope')
          .runUnscoped(() => eval(`(${call})`)(strapi.db[way](table))),
      way,
      table,
      String(call)
    );

    expect([code, unscoped.status]).toEqual(['PLATFORM_ONLY', 200]);
    expect(error.message).toContain('runUnscoped');
  });

  it('cannot add a link with insertJoinTableRows', async () => {
    const { rival, id } = await filled();
    const before = await stored();

    const { status } = await rival.attempt(({ db }, id) => {
      const rows = [{ project_id: id, inv_project_id: id }];
      const { insertJoinTableRows } = db.entityManager;
      return db.transaction(({ trx }) =>
        insertJoinTableRows
          ? db.entityManager.insertJoinTableRows('projects_related_lnk', rows, trx)
          : db.queryBuilder('projects_related_lnk').insert(rows).execute()
      );
    }, id);

    expect([status >= 400, await stored()]).toEqual([true, before]);
    if (!hasRowSecurity) expect(status).toBe(403);
  });

  it('empties only the caller’s entries in deleteManyRelations', async () => {
    const { frontend, rival, id } = await filled();
    const coverAfter = async (who) => {
      await who.run(
        ({ db: { entityManager: manager } }, uid, id) =>
          manager.deleteManyRelations?.(uid, [id]) ?? manager.deleteRelations(uid, id),
        PROJECT,
        id
      );
      return (await frontend.read('projects', { populate: 'cover' }))[0].cover?.name;
    };

    expect([await coverAfter(rival), await coverAfter(frontend)]).toEqual(['cover.txt', undefined]);
  });

  it('leaves an entry its group, and a group its members, in deleteRelations', async () => {
    const { frontend, rival, id } = await filled();
    const strip = (q, id) => q.deleteRelations(id);

    await send(rival, 'query', strip, frontend.group.id, GROUP);
    await send(frontend, 'query', strip, id);
    await app.service('ownership', 'repair');

    expect(await frontend.read('projects', { populate: 'cover' })).toMatchObject([
      { id, cover: null },
    ]);
  });
});
