import { names } from '../support/client';
import { uniqueName } from '../support/fixtures';
import { uid } from '../support/schemas';
import { siteOf } from '../support/sites';
import {
  acme,
  app,
  DRAFT,
  draft,
  expectUnchanged,
  files,
  globex,
  live,
  strangers,
  tag,
  upload,
  writes,
} from './public-site.setup';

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

  it('writes no entry', async () => {
    await expectUnchanged(async () => {
      for (const { status } of await writes(stranger())) expect(status).toBe(403);
      expect((await stranger().post('posts', { name: 'Mine' })).status).toBe(403);
      expect((await stranger().put('banner', { name: 'Mine' })).status).toBe(403);
      expect((await stranger().delete('banner')).status).toBe(403);
      const mutation = `mutation { deletePost(documentId: "${live.documentId}") { documentId } }`;
      expect((await stranger().graphql(mutation)).error.name).toBe('PolicyError');
      await stranger().put(`tags/${tag.documentId}`, { posts: [] });
    });
  });
});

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
