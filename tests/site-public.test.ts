import { useApp } from './support/app';
import { names } from './support/client';
import { ORGANIZATION, uniqueName } from './support/fixtures';
import { localizedText, relation, text, uid, userGroup } from './support/schemas';
import { siteOf } from './support/sites';

const USER = 'plugin::users-permissions.user';
const image = { type: 'media', multiple: false };
const open = { scoped: true, public: true };

const app = useApp({
  graphql: true,
  config: { media: true },
  components: { figure: { name: text, image, memo: relation('oneToOne', 'memo') } },
  types: {
    post: {
      tenancy: open,
      draftAndPublish: true,
      attributes: {
        name: text,
        userGroup,
        cover: image,
        author: relation('manyToOne', USER),
        memo: relation('manyToOne', 'memo'),
        related: relation('oneToMany', 'post'),
        tags: relation('manyToMany', 'tag', { inversedBy: 'posts' }),
        blocks: { type: 'dynamiczone', components: ['parts.figure'] },
      },
    },
    faq: {
      tenancy: { ...open, attribute: 'memo' },
      attributes: {
        name: text,
        memo: relation('manyToOne', 'memo'),
        figure: { type: 'component', component: 'parts.figure' },
      },
    },
    page: {
      tenancy: open,
      draftAndPublish: true,
      localized: true,
      attributes: { name: localizedText, userGroup },
    },
    banner: { tenancy: open, single: true, attributes: { name: text, userGroup } },
    memo: { tenancy: { scoped: true }, attributes: { name: text, userGroup, scan: image } },
    tag: {
      attributes: { name: text, posts: relation('manyToMany', 'post', { mappedBy: 'tags' }) },
    },
  },
  files: {
    'src/index.js': {
      register({ strapi }) {
        const post = strapi.contentType('api::post.post');
        post.options.populateCreatorFields = true;
        post.attributes.createdBy.private = false;
      },
    },
  },
});

const DRAFT = { status: 'draft' };
const upload = async (who, name) => (await who.upload(name)).body[0].id;
const setState = ({ documentId }, state) =>
  app.documents(ORGANIZATION, 'update', { documentId, data: { state } });

let acme, globex, editor, tag, memo, live, draft, faq, files, strangers;

beforeAll(async () => {
  [acme, globex] = [await siteOf(app, 'acme'), await siteOf(app, 'globex')];
  const { owner } = acme;
  files = {};
  for (const name of ['cover', 'figure', 'upcoming', 'scan', 'unused'])
    files[name] = await upload(owner, name);
  tag = await owner.create('tags', { name: 'News' });
  memo = await owner.create('memos', { name: 'Secret', scan: files.scan });
  const tags = [tag.documentId];
  draft = await owner.create('posts', { name: 'Upcoming', cover: files.upcoming, tags }, DRAFT);
  const other = await owner.create('posts', { name: 'Other' });
  live = await owner.create('posts', {
    name: 'Live',
    tags,
    cover: files.cover,
    author: owner.id,
    memo: memo.documentId,
    related: [other.documentId, draft.documentId],
    blocks: [{ __component: 'parts.figure', image: files.figure, memo: memo.documentId }],
  });
  await owner.update(`posts/${live.documentId}`, { name: 'Live, edited' }, DRAFT);
  faq = await owner.create('faqs', { name: 'Why', memo: memo.documentId, figure: { name: 'One' } });
  await owner.update('banner', { name: 'Acme' });
  await globex.owner.update('banner', { name: 'Globex' });
  const cover = await upload(globex.owner, 'rival');
  await globex.owner.create('posts', { name: 'Rival', tags, cover });
  editor = await app.admin({ group: acme.group });
  await app.run(
    (strapi, id) =>
      strapi.db.connection('posts').update({ created_by_id: id }).where({ name: 'Live' }),
    editor.id
  );
  strangers = {
    'a visitor': app.visitor,
    'another organization’s owner': globex.owner,
    'an unbound token': await app.token(),
    'another organization’s token': await app.token(globex.group),
  };
});

const rich = { author: true, memo: true, userGroup: true, createdBy: true };

it('shows a member what the strangers below must not get', async () => {
  const post = await acme.owner.read(`posts/${live.documentId}`, { populate: rich });
  for (const name of Object.keys(rich)) expect(post[name].id).toEqual(expect.any(Number));
  expect(names(await acme.owner.read('posts', DRAFT))).toContain('Upcoming');
});

const PROBES = [
  { memo: { name: 'Secret' } },
  { userGroup: { name: 'acme' } },
  { userGroup: { users: { id: { $notNull: true } } } },
  { author: { username: { $startsWith: 'user' } } },
  { createdBy: { firstname: { $startsWith: 'admin' } } },
  { memo: { scan: { name: 'scan' } } },
];

describe.each([
  'a visitor',
  'another organization’s owner',
  'an unbound token',
  'another organization’s token',
])('%s who names an organization', (who) => {
  const stranger = () => strangers[who].in(acme);

  it('reads its published entries, and no other organization’s', async () => {
    const { data, body } = await stranger().get('posts');
    expect([names(data), body.meta.pagination.total]).toEqual([['Live', 'Other'], 2]);
    expect((await stranger().read(`posts/${live.documentId}`)).name).toBe('Live');
    expect(names(await stranger().read('faqs'))).toEqual(['Why']);
    expect((await stranger().read('banner')).name).toBe('Acme');
    expect((await strangers[who].in(globex).get(`posts/${live.documentId}`)).status).toBe(404);
    const { posts } = await stranger().read(`tags/${tag.documentId}`, { populate: 'posts' });
    expect(names(posts)).toEqual(['Live']);
  });

  it('gets no drafts', async () => {
    const { data, body } = await stranger().get('posts', DRAFT);
    expect([data, body.meta.pagination.total]).toEqual([[], 0]);
    for (const { documentId } of [draft, live])
      expect((await stranger().get(`posts/${documentId}`, DRAFT)).status).toBe(404);
    const populate = { posts: true };
    expect((await stranger().read('tags', { ...DRAFT, populate }))[0].posts).toEqual([]);
    const filters = { posts: { name: { $in: ['Upcoming', 'Live, edited'] } } };
    expect(await stranger().read('tags', { ...DRAFT, filters })).toEqual([]);
    expect(await acme.owner.read('tags', { ...DRAFT, filters })).toHaveLength(1);
  });

  it('gets no private entries, groups or people through populate', async () => {
    const populate = { ...rich, related: true, blocks: { populate: '*' } };
    const post = await stranger().read(`posts/${live.documentId}`, { populate });
    expect(post).toMatchObject({ author: null, memo: null, userGroup: null, createdBy: null });
    expect([names(post.related), post.blocks[0].memo]).toEqual([['Other'], null]);

    const [{ posts }] = await stranger().read('tags', { populate: { posts: { populate: rich } } });
    expect(posts).toMatchObject([{ author: null, memo: null, userGroup: null, createdBy: null }]);
    expect((await stranger().read('faqs', { populate: 'memo' }))[0].memo).toBeNull();
    for (const path of ['memos', 'multi-tenant/user-groups', 'multi-tenant/organizations'])
      expect((await stranger().get(path)).status).toBe(403);
  });

  it('learns nothing of them through filters', async () => {
    for (const filters of PROBES) {
      expect([filters, await stranger().read('posts', { filters })]).toEqual([filters, []]);
      const through = await stranger().read('tags', { filters: { posts: filters } });
      expect([filters, through]).toEqual([filters, []]);
    }
  });

  it('gets the files that published entries use, and no others', async () => {
    const populate = { cover: true, blocks: { populate: '*' } };
    const post = await stranger().read(`posts/${live.documentId}`, { populate });
    expect([post.cover.name, post.blocks[0].image.name]).toEqual(['cover', 'figure']);

    expect(names((await stranger().get('upload/files')).body)).toEqual(['cover', 'figure']);
    for (const name of ['upcoming', 'scan', 'unused'])
      expect((await stranger().get(`upload/files/${files[name]}`)).status).toBe(404);
  });

  it('gets the same by GraphQL', async () => {
    const { data, error } = await stranger().graphql(`{
      posts(filters: { name: { startsWith: "Live" } }) {
        name cover { name } author { username } memo { name } userGroup { name } related { name }
        related_connection { nodes { name } }
      }
      drafts: posts(status: DRAFT) { name }
      posts_connection { pageInfo { total } }
      probe: posts(filters: { author: { username: { startsWith: "user" } } }) { name }
      banner { name }
    }`);
    const related = [{ name: 'Other' }];
    expect([error, data]).toEqual([
      undefined,
      {
        posts: [
          {
            ...{ name: 'Live', cover: { name: 'cover' }, author: null, memo: null },
            ...{ userGroup: null, related, related_connection: { nodes: related } },
          },
        ],
        drafts: [],
        posts_connection: { pageInfo: { total: 2 } },
        probe: [],
        banner: { name: 'Acme' },
      },
    ]);
    expect((await stranger().graphql('{ memos { name } }')).error.name).toBe('PolicyError');
  });

  it('writes nothing', async () => {
    await expectUnchanged(async () => {
      for (const { status } of await writes(stranger())) expect(status).toBe(403);
      expect((await stranger().post('posts', { name: 'Mine' })).status).toBe(403);
      expect((await stranger().put('banner', { name: 'Mine' })).status).toBe(403);
      expect((await stranger().delete('banner')).status).toBe(403);
      expect((await stranger().upload('mine')).status).toBe(403);
      const mutation = `mutation { deletePost(documentId: "${live.documentId}") { documentId } }`;
      expect((await stranger().graphql(mutation)).error.name).toBe('PolicyError');
      await stranger().put(`tags/${tag.documentId}`, { posts: [] });
    });
  });
});

async function writes(caller) {
  const post = `posts/${live.documentId}`;
  const act = (strapi, action, documentId) =>
    strapi.documents('api::post.post')[action]({ documentId });
  const answers = [
    await caller.put(post, { name: 'Mine' }),
    await caller.put(`faqs/${faq.documentId}`, { name: 'Mine', figure: { name: 'Mine' } }),
    await caller.delete(post),
    await caller.delete(`faqs/${faq.documentId}`),
    await caller.delete(`upload/files/${files.cover}`),
  ];
  // To a member who cannot see the draft, this is a missing document, for which Strapi does nothing.
  await caller.attempt(act, 'discardDraft', live.documentId);
  return [...answers, await caller.attempt(act, 'unpublish', live.documentId)];
}

async function expectUnchanged(attempt) {
  const snapshot = async () => [
    await acme.owner.read('posts', { populate: '*', sort: 'name' }),
    await acme.owner.read('posts', { populate: '*', sort: 'name', ...DRAFT }),
    await acme.owner.read('faqs', { populate: '*' }),
    await acme.owner.read('banner'),
  ];
  const before = await snapshot();
  await attempt();
  expect(await snapshot()).toEqual(before);
}

it('finds entries by each of those filters for a member', async () => {
  for (const filters of PROBES)
    expect(names(await acme.owner.read('posts', { filters }))).toContain('Live');
});

it('tells a visitor who names no organization how to', async () => {
  for (const visitor of [app.visitor, app.visitor.in('nobody')]) {
    const { status, error } = await visitor.get('posts');
    expect([status, error.message]).toEqual([403, expect.stringContaining('X-Tenant-ID')]);
  }
});

describe('a member of another group', () => {
  let colleague;
  beforeAll(async () => {
    colleague = (await app.user(await app.group('Team', { parent: acme.group }))).in(acme);
  });

  it('reads what a visitor does of the others’ entries', async () => {
    expect(names(await colleague.read('posts'))).toEqual(['Live', 'Other']);
    expect(await colleague.read('posts', DRAFT)).toEqual([]);
  });

  it('cannot change them, and is told so', () =>
    expectUnchanged(async () => {
      const statuses = (await writes(colleague)).map(({ status }) => status);
      expect(statuses).toEqual(Array(statuses.length).fill(403));
      await colleague.put(`tags/${tag.documentId}`, { posts: [] });
    }));

  it('cannot add a locale to them', async () => {
    await app.run((strapi) =>
      strapi.plugin('i18n').service('locales').create({ code: 'fr', name: 'French' })
    );
    const path = `pages/${(await acme.owner.create('pages', { name: 'About' })).documentId}`;
    const french = { locale: 'fr' };

    expect((await colleague.put(path, { name: 'Mine' }, french)).code).toBe('OUT_OF_REACH');
    await acme.owner.update(path, { name: 'À propos' }, { ...french, ...DRAFT });
    const page = await app.visitor.in(acme).read(path, { populate: 'localizations' });
    expect(page).toMatchObject({ name: 'About', localizations: [] });
  });

  it('cannot reach a draft or a private entry by cloning or linking', async () => {
    const clone = (strapi, documentId) =>
      strapi.documents('api::post.post').clone({ documentId, data: {} });
    const { body } = await colleague.attempt(clone, live.documentId);
    expect(JSON.stringify(body)).not.toContain('edited');
    const linked = await colleague.post('posts', { related: [draft.documentId] }, DRAFT);
    expect(linked.status).toBe(400);
  });
});

it('hides an entry and its file again when it is unpublished', async () => {
  const site = await siteOf(app, uniqueName('site'));
  const cover = await upload(site.owner, 'brief');
  const { documentId } = await site.owner.create('posts', { name: 'Brief', cover });
  const visitor = app.visitor.in(site);
  expect((await visitor.get(`upload/files/${cover}`)).status).toBe(200);

  await app.documents(uid('post'), 'unpublish', { documentId });
  expect(await visitor.read('posts')).toEqual([]);
  expect((await visitor.get(`upload/files/${cover}`)).status).toBe(404);
});

describe('an organization’s state', () => {
  let site, post, token, admin, staff, platform, invitation;
  const panel = `/content-manager/collection-types/${uid('post')}`;
  beforeAll(async () => {
    site = await siteOf(app, 'initech');
    const cover = await upload(site.owner, 'cover');
    post = await site.owner.create('posts', { name: 'Hello', cover, tags: [tag.documentId] });
    token = await app.token(site.group);
    admin = await app.admin({ group: site.group });
    staff = (await app.admin({ actions: 'super' })).in(site);
    platform = (await app.token()).in(site);
    await app.service('token', 'markPlatformWide', { token: platform.id });
    const invited = await app.user();
    const data = { email: invited.email, userGroup: site.group.documentId };
    invitation = { invited, ...(await site.owner.create('multi-tenant/invitations', data)) };
    post.cover = cover;
  });

  async function everyWrite() {
    const { owner, group } = site;
    return [
      await owner.post('posts', { name: 'New' }),
      await owner.put(`posts/${post.documentId}`, { name: 'New' }),
      await owner.delete(`posts/${post.documentId}`),
      await owner.put('banner', { name: 'New' }),
      await token.post('memos', { name: 'New' }),
      await owner.upload('new'),
      await owner.post('multi-tenant/user-groups', { name: 'New', parent: group.documentId }),
      await owner.put(`multi-tenant/organizations/${site.documentId}`, { name: 'New' }),
      await owner.put(`multi-tenant/organizations/${site.documentId}`, { state: 'active' }),
      await owner.delete(`multi-tenant/invitations/${invitation.documentId}`),
      await invitation.invited.post('multi-tenant/invitations/accept', { token: invitation.token }),
      await admin.send('POST', panel, { body: { name: 'New' } }),
    ].map(({ status, code }) => `${status} ${code}`);
  }

  async function expectPlatformGetsIn() {
    expect(names((await staff.get(panel)).body.results)).toContain('Hello');
    expect((await staff.send('POST', panel, { body: { name: 'Notice' } })).status).toBe(201);
    expect((await platform.post('memos', { name: 'Notice' })).status).toBe(201);
    expect(names(await platform.read('posts'))).toEqual(['Hello']);
  }

  it('is read-only in maintenance, from the next request', async () => {
    await setState(site, 'maintenance');
    const answers = await everyWrite();
    expect(answers).toEqual(answers.map(() => '503 ORGANIZATION_IN_MAINTENANCE'));
    expect((await site.owner.delete(`upload/files/${post.cover}`)).status).toBe(503);
    const mutation = 'mutation { createMemo(data: { name: "New" }) { name } }';
    expect((await site.owner.graphql(mutation)).code).toBe('ORGANIZATION_IN_MAINTENANCE');
    await site.owner.put(`tags/${tag.documentId}`, { posts: [] });

    for (const reader of [site.owner, token, app.visitor.in(site)]) {
      const posts = await reader.read('posts', { populate: 'tags' });
      expect(posts).toMatchObject([{ name: 'Hello', tags: [{ name: 'News' }] }]);
    }
    expect((await globex.owner.post('memos', { name: 'Unaffected' })).status).toBe(201);
    await expectPlatformGetsIn();
  });

  it('is closed to members, tokens and visitors when inactive', async () => {
    await setState(site, 'inactive');
    const answers = await everyWrite();
    expect(answers).toEqual(answers.map(() => '403 ORGANIZATION_INACTIVE'));

    for (const reader of [site.owner, token, app.visitor.in(site), globex.owner.in(site)]) {
      expect((await reader.get('posts')).code).toBe('ORGANIZATION_INACTIVE');
      expect((await reader.get('multi-tenant/current')).code).toBe('ORGANIZATION_INACTIVE');
      expect((await reader.graphql('{ posts { name } }')).code).toBe('ORGANIZATION_INACTIVE');
      expect((await reader.read('tags', { populate: 'posts' }))[0].posts).toEqual([]);
      expect((await reader.get(`upload/files/${post.cover}`)).status).toBeGreaterThan(400);
    }
    expect((await admin.get(panel)).body.results ?? []).toEqual([]);
    await expectPlatformGetsIn();
    expect((await platform.read('multi-tenant/current')).state).toBe('inactive');
  });

  it('leaves a member their other organization', async () => {
    await setState(site, 'inactive');
    const both = await app.user(globex.group);
    await app.service('member', 'add', { userGroup: site.group.documentId, user: both.id });
    expect(names(await both.read('posts'))).toEqual(['Rival']);
  });

  it('opens again from the next request', async () => {
    await setState(site, 'active');
    expect((await site.owner.post('memos', { name: 'Back' })).status).toBe(201);
    expect(names(await app.visitor.in(site).read('posts'))).toEqual(['Hello']);
  });
});
