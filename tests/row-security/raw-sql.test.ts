import { names } from '../support/client';
import { ORGANIZATION } from '../support/fixtures';
import { uid } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';
import { uploaded } from '../support/uploads';
import { describeOnPostgres, namesIn, rowSecurityApp, sql, twoTenants } from './app';

describeOnPostgres('a tenant’s raw SQL', () => {
  const app = useSharedApp(rowSecurityApp);
  const DRAFT = { status: 'draft' };
  let world, library, tag, topic;

  beforeAll(async () => {
    world = await twoTenants(app);
    const lender = await app.service('organization', 'provision', { name: 'Lib', library: true });
    library = await app.user(lender.userGroups[0], 'owner');
    topic = await library.create('topics', { name: 'lent' });
    await library.create('topics', { name: 'unfinished' }, DRAFT);
    await library.create('notes', { name: 'library' });
    tag = await app.documents(uid('tag'), 'create', { data: { name: 'red' }, status: 'published' });
    for (const [who, note] of [world.acme, world.rival].map((who, at) => [who, world.notes[at]])) {
      const { name, documentId } = note;
      await who.create('posts', { name });
      await who.create('posts', { name: `${name} draft` }, DRAFT);
      await who.update(`notes/${documentId}`, {
        tags: [tag.documentId],
        topics: [topic.documentId],
        cover: (await uploaded(who, `${name}.txt`)).id,
        parts: [{ name }],
      });
    }
  });

  it('reads the rows of their organizations, and all only for the platform', async () => {
    const { acme, backend, rival, organization, globex } = world;
    const both = await app.user(acme.group);
    await app.service('member', 'add', { userGroup: rival.group.documentId, user: both.id });

    expect(await namesIn(acme, 'notes')).toEqual(['acme']);
    expect(await namesIn(backend, 'notes')).toEqual(['acme']);
    expect(await namesIn(await app.token(rival.group), 'notes')).toEqual(['globex']);
    expect(await namesIn(both, 'notes')).toEqual(['acme', 'globex']);
    expect(await namesIn(both.in(globex), 'notes')).toEqual(['globex']);
    expect(await namesIn(rival.in(organization), 'notes')).toEqual([]);
    expect(await namesIn(app.visitor, 'notes')).toEqual([]);
    expect(await namesIn(app, 'notes')).toEqual(['acme', 'globex', 'library']);
  });

  it('reads what is published by the site that the request names, or by a library', async () => {
    const { acme, organization } = world;
    const visitor = app.visitor.in(organization);

    expect(await namesIn(visitor, 'posts')).toEqual(['acme']);
    expect(await namesIn(acme, 'posts')).toEqual(['acme', 'acme', 'acme draft']);
    expect(await namesIn(acme, 'topics')).toEqual(['lent']);
    expect(await namesIn(visitor, 'topics')).toEqual([]);
    expect(await namesIn(acme, 'files')).toEqual(['acme.txt']);
    expect(await namesIn(visitor, 'tags')).toEqual(['red', 'red']);
  });

  it.each([
    ['notes_tags_lnk', 'note_id'],
    ['notes_topics_lnk', 'note_id'],
    ['notes_user_group_lnk', 'note_id'],
    ['notes_cmps', 'entity_id'],
    ['files_related_mph', 'related_id'],
  ])('reads and changes only their rows of %s', async (table, column) => {
    const { acme, notes } = world;
    const ids = async (who, statement) => [
      ...new Set((await sql(who, statement, [table, column])).rows.map(({ id }) => id)),
    ];
    const update = 'update ?? set id = id returning ?? as id';

    expect(await ids(app, update)).toEqual(expect.arrayContaining(notes.map(({ id }) => id)));
    expect(await ids(acme, update)).toEqual([notes[0].id]);
    expect((await sql(acme, 'select distinct ?? as id from ??', [column, table])).rows).toEqual([
      { id: notes[0].id },
    ]);
  });

  it('changes only their links through db.query on a link table', async () => {
    const changed = (who) =>
      who.run((strapi) =>
        strapi.db.query('notes_topics_lnk').updateMany({ data: { topic_ord: 1 } })
      );

    expect([await changed(world.acme), await changed(app)]).toEqual([{ count: 1 }, { count: 2 }]);
  });

  it('changes nothing that is foreign, public or lent', async () => {
    const { acme, rival, organization } = world;
    const counts = (who, table) =>
      who.run(async (strapi, table) => {
        const trx = await strapi.db.connection.transaction();
        const changed = [await trx(table).update({ name: 'x' }), await trx(table).delete()];
        await trx.rollback();
        return changed;
      }, table);

    expect(await counts(acme, 'notes')).toEqual([1, 1]);
    expect(await counts(acme, 'topics')).toEqual([0, 0]);
    expect(await counts(rival.in(organization), 'posts')).toEqual([0, 0]);
    expect(await sql(acme, 'truncate notes cascade')).toMatchObject({ code: '42501' });
  });

  it('cannot give a row to another organization, and is told why', async () => {
    const { acme, rival, organization, globex, notes } = world;
    const add = 'insert into posts (name, tenancy_organization_id) values (?, ?)';
    const link =
      'insert into notes_tags_lnk (note_id, tag_id) values (?, ?) on conflict do nothing';
    const refused = { code: '42501', message: expect.stringMatching(/rowSecurity.*runUnscoped/) };

    expect(await sql(acme, add, ['raw', globex.id])).toEqual(refused);
    expect(await sql(acme, add, ['raw', null])).toEqual(refused);
    expect(await sql(acme, 'update notes set tenancy_organization_id = ?', [globex.id])).toEqual(
      refused
    );
    expect(
      await sql(acme, 'update notes_user_group_lnk set user_group_id = ?', [rival.group.id])
    ).toEqual(refused);
    expect(await sql(acme, link, [notes[1].id, tag.id])).toEqual(refused);
    expect(await sql(acme, link, [notes[0].id, tag.id])).toMatchObject({ rows: [] });
    expect(await sql(acme, add, ['raw', organization.id])).toMatchObject({ rowCount: 1 });
    expect(await sql(acme, `delete from posts where name = 'raw'`)).toMatchObject({ rowCount: 1 });
  });

  it('only reads during maintenance', async () => {
    const { acme, organization } = world;
    const { documentId } = organization;
    await app.documents(ORGANIZATION, 'update', { documentId, data: { state: 'maintenance' } });
    const during = [await namesIn(acme, 'notes'), await sql(acme, 'update notes set name = name')];
    await app.documents(ORGANIZATION, 'update', { documentId, data: { state: 'active' } });

    expect(during).toMatchObject([['acme'], { code: '42501' }]);
    expect(await sql(acme, 'update notes set name = name')).toMatchObject({ rowCount: 1 });
  });

  it('meets the policies in a lifecycle hook, and within a filter on a shared type', async () => {
    const seen = await world.acme.run(async (strapi) => {
      const knex = strapi.db.connection;
      const seen = [];
      const stop = strapi.db.lifecycles.subscribe({
        models: ['api::note.note'],
        afterUpdate: async () => seen.push(await knex('notes').pluck('name')),
      });
      const { id, documentId } = await strapi.documents('api::note.note').findFirst();
      await strapi.documents('api::note.note').update({ documentId, data: {} });
      await strapi.db.query('api::note.note').update({ where: { id }, data: { name: 'acme' } });
      stop();
      const tagsIf = (name) =>
        strapi.db.query('api::tag.tag').count({
          where: { id: { $gt: knex.raw('(select min(0) FROM NOTES where name = ?)', [name]) } },
        });
      return [...seen, await tagsIf('acme'), await tagsIf('globex')];
    });

    expect(seen).toEqual([['acme'], ['acme'], 2, 0]);
  });

  it('leaves Strapi to carry other tenants’ links over to a new version', async () => {
    const { acme, rival } = world;
    await acme.update(`tags/${tag.documentId}`, { name: 'red' });
    await library.update(`topics/${topic.documentId}`, { name: 'lent' });

    const [note] = await rival.read('notes', { populate: ['tags', 'topics'] });

    expect([names(note.tags), names(note.topics)]).toEqual([['red'], ['lent']]);
  });
});
