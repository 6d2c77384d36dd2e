import { names } from '../../support/client';
import { queryAs } from '../../support/queries';
import { guards, relation, text, uid, userGroup } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';

const PLAN = uid('plan');

const app = useSharedApp({
  graphql: true,
  components: {
    banner: { name: text, image: { type: 'media', multiple: false } },
    note: { name: text },
  },
  types: {
    // Only its list has a guard, and nothing but that guard's path names the board.
    card: {
      router: { find: guards({ attribute: 'board' }).find },
      attributes: { name: text, board: relation('manyToOne', 'board') },
    },
    board: {
      attributes: {
        name: text,
        userGroup,
        plan: relation('manyToOne', 'plan'),
        topics: relation('manyToMany', 'plan', { mappedBy: 'boards' }),
        featuredBy: relation('oneToMany', 'plan', { mappedBy: 'featured' }),
      },
    },
    memo: { attributes: { name: text, userGroup } },
    poll: { tenancy: { scoped: false }, attributes: { name: text, userGroup } },
    tip: { attributes: { note: { type: 'component', component: 'parts.note' } } },
    plan: {
      tenancy: null,
      draftAndPublish: true,
      attributes: {
        name: text,
        banner: { type: 'component', component: 'parts.banner' },
        note: { type: 'component', component: 'parts.note' },
        leaflet: { type: 'media', multiple: false },
        boards: relation('manyToMany', 'board', { inversedBy: 'topics' }),
        featured: relation('manyToOne', 'board', { inversedBy: 'featuredBy' }),
      },
    },
  },
});

describe('a type that a guard names, that is on a guard’s path, or that has `userGroup`', () => {
  let frontend, rival, card;
  beforeAll(async () => {
    ({ frontend, rival } = await app.acme());
    const board = await frontend.create('boards', { name: 'board' });
    card = await frontend.create('cards', { name: 'card', board: board.documentId });
    await frontend.create('memos', { name: 'memo' });
  });

  it('is scoped in GraphQL', async () => {
    const list = async (who) =>
      (await who.graphql('{ boards { name } cards { name } memos { name } }')).data;

    expect(await list(rival)).toEqual({ boards: [], cards: [], memos: [] });
    expect(names(Object.values(await list(frontend)).flat())).toEqual(['board', 'card', 'memo']);
  });

  it('is scoped on routes without a guard', async () => {
    const path = `cards/${card.documentId}`;
    await rival.delete(path);

    expect([(await rival.get(path)).status, (await frontend.get(path)).status]).toEqual([404, 200]);
    expect((await app.visitor.get('memos')).code).toBe('SIGN_IN_REQUIRED');
  });

  it('is shared if it says so', async () => {
    const { documentId } = await frontend.create('polls', { name: 'Lunch' });

    expect(await rival.update(`polls/${documentId}`, { name: 'Dinner' })).toMatchObject({
      name: 'Dinner',
    });
  });
});

describe('a type that says nothing', () => {
  let world, plan, path;
  beforeAll(async () => {
    world = await app.acme();
    plan = await app.documents(PLAN, 'create', {
      data: { name: 'Gold', banner: { name: 'Banner' } },
      status: 'published',
      populate: 'banner',
    });
    path = `plans/${plan.documentId}`;
  });
  const stored = () =>
    queryAs(app, PLAN, 'findMany', { populate: ['leaflet', 'featured', 'banner.image'] });

  it('is read by everyone, and written by no tenant or visitor in any way', async () => {
    const { rival } = world;
    const [editor, token] = [await app.admin({ group: rival.group }), await app.token(rival.group)];
    const panel = `/content-manager/collection-types/${PLAN}/${plan.documentId}`;
    const before = await stored();
    const code = (fn) => rival.attempt(fn, PLAN, plan.id);

    const answers = [
      await rival.post('plans', { name: 'Mine' }),
      await rival.put(path, { name: 'Mine' }),
      await rival.delete(path),
      await token.delete(path),
      await app.visitor.post('plans', { name: 'Mine' }),
      await rival.graphql(
        `mutation { deletePlan(documentId: "${plan.documentId}") { documentId } }`
      ),
      await editor.send('PUT', panel, { body: { name: 'Mine' } }),
      await editor.send('POST', `${panel}/actions/unpublish`, { body: {} }),
      await code((strapi, uid) => strapi.db.query(uid).deleteMany()),
      await code((strapi, uid, id) => strapi.db.query(uid).deleteRelations(id)),
      await code((strapi, uid, id) => strapi.db.query(uid).updateRelations(id, { featured: null })),
      await code((strapi, uid) => strapi.db.queryBuilder(uid).update({ name: 'Mine' }).execute()),
      await rival.upload('a.txt', { ref: PLAN, refId: plan.id, field: 'leaflet' }),
      await rival.upload('a.txt', { ref: 'parts.banner', refId: plan.banner.id, field: 'image' }),
      await code((strapi) =>
        strapi.db.query('parts.banner').updateMany({ data: { name: 'Mine' } })
      ),
      await code((strapi) => strapi.db.queryBuilder('parts.banner').delete().execute()),
      await rival.post('boards', { featuredBy: [plan.documentId] }),
    ];

    expect(answers.map(({ code }) => code)).toEqual(answers.map(() => 'TYPE_NOT_DECLARED'));
    expect(answers[0].status).toBe(403);
    expect(answers[0].error.message).toMatch(/"scoped": true.*"scoped": false/);
    expect(await stored()).toEqual(before);
    expect([names(await rival.read('plans')), names(await app.visitor.read('plans'))]).toEqual([
      ['Gold'],
      ['Gold'],
    ]);
  });

  it('leaves its components to a shared type that has them too', async () => {
    const { documentId } = await world.rival.create('tips', { note: { name: 'first' } });
    const notes = () => queryAs(app, 'parts.note', 'findMany', {});

    await world.frontend.update(`tips/${documentId}`, { note: { name: 'second' } });
    const changed = names(await notes());
    await world.rival.delete(`tips/${documentId}`);

    expect([changed, await notes()]).toEqual([['second'], []]);
  });

  it('can be linked to from a tenant’s entry', async () => {
    const data = { plan: plan.documentId, topics: [plan.documentId] };

    expect(
      await world.rival.create('boards', data, { populate: ['plan', 'topics'] })
    ).toMatchObject({
      plan: { name: 'Gold' },
      topics: [{ name: 'Gold' }],
    });
  });

  it('is written by staff, a platform-wide token and a job', async () => {
    const [staff, token] = [await app.admin({ actions: 'super' }), await app.token()];
    await app.service('token', 'markPlatformWide', { token: token.id });

    await staff
      .in(world.globex)
      .send('POST', `/content-manager/collection-types/${PLAN}`, { body: { name: 'Staff' } });
    await token.create('plans', { name: 'Token' });
    await app.runWithoutCaller(
      (strapi, uid) => strapi.documents(uid).create({ data: { name: 'Job' } }),
      PLAN
    );

    expect(names(await token.read('plans', { status: 'draft' }))).toEqual([
      'Gold',
      'Job',
      'Staff',
      'Token',
    ]);
  });

  it('is named by the audit', async () => {
    const { notices } = await app.service('audit', 'run');

    expect(notices.filter(({ code }) => code === 'TYPE_NOT_DECLARED')).toMatchObject([
      { contentType: PLAN },
    ]);
  });
});
