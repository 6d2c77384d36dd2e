import { useApp } from '../support/app';
import { names } from '../support/client';
import { statementsOf } from '../support/queries';
import { relation, text, uid, userGroup } from '../support/schemas';
import { siteOf, useDns } from '../support/sites';
import { servedBy } from './naming-app';

const app = useApp({
  config: { defaultOrganization: 'acme', rootDomains: ['sites.test'] },
  server: { url: 'https://cms.example.test' },
  types: {
    post: {
      tenancy: { scoped: true, public: true },
      draftAndPublish: true,
      attributes: {
        name: text,
        userGroup,
        author: relation('manyToOne', 'plugin::users-permissions.user'),
        memo: relation('manyToOne', 'memo'),
        tags: relation('oneToMany', 'tag', { mappedBy: 'post' }),
      },
    },
    memo: { tenancy: { scoped: true }, attributes: { name: text, userGroup } },
    tag: {
      tenancy: { scoped: false },
      attributes: { name: text, post: relation('manyToOne', 'post', { inversedBy: 'tags' }) },
    },
  },
});

const dns = useDns(app);

let acme, globex;

async function memberOfNew(name) {
  const member = await app.user(
    await app.group('Web', { organization: await app.organization(name) })
  );
  await member.create('posts', { name, author: member.id });
  await member.create('posts', { name: 'Draft' }, { status: 'draft' });
  await member.create('memos', { name });
  return member;
}

beforeAll(async () => {
  [acme, globex] = [await memberOfNew('Acme'), await memberOfNew('Globex')];
});

const postsOf = async (who) => names(await who.read('posts'));

it('is warned of at start-up while it does not exist', () => {
  expect(app.log).toContain('There is no organization "acme"');
});

it('gives a visitor’s view to those who have no organization and name none', async () => {
  const fromOwnSite = app.visitor.with({ Origin: 'https://www.example.test' });

  for (const stranger of [app.visitor, fromOwnSite, await app.user(), await app.token()]) {
    expect(await stranger.read('posts', { populate: 'author' })).toMatchObject([
      { name: 'Acme', author: null },
    ]);
    expect(await stranger.read('posts', { status: 'draft' })).toEqual([]);
    expect((await stranger.get('memos')).data ?? []).toEqual([]);
    expect([400, 403]).toContain((await stranger.post('posts', { name: 'Spam' })).status);
    expect((await stranger.read('multi-tenant/current')).slug).toBe('acme');
  }
  expect(names(await acme.read('memos'))).toEqual(['Acme']);
});

it('never narrows or widens a member or the platform', async () => {
  const platform = await app.token();
  await app.service('token', 'markPlatformWide', { token: platform.id });

  expect([await postsOf(globex), await postsOf(platform)]).toEqual([
    ['Globex'],
    ['Acme', 'Globex'],
  ]);
});

it('yields to a name, and does not stand in for an unknown one', async () => {
  const from = (slug) => app.visitor.with({ Origin: `https://${slug}.sites.test` });

  expect([await postsOf(app.visitor.in('globex')), await postsOf(from('globex'))]).toEqual([
    ['Globex'],
    ['Globex'],
  ]);
  for (const lost of [app.visitor.in('nobody'), from('nobody')])
    expect((await lost.get('posts')).status).toBe(403);
});

it('does not answer an address that a cache would take for another organization’s', async () => {
  for (const host of ['www.example.test', 'acme.sites.test']) {
    const from = (rest) => app.visitor.with({ Origin: `https://${host}${rest}` });

    expect((await from(',x-tenant-id=globex').get('posts')).status).toBe(403);
    expect(await postsOf(from(''))).toEqual(['Acme']);
  }
});

it('takes no statement more than naming it does', async () => {
  const count = async (who) => (await statementsOf(app, () => who.read('posts'))).length;

  expect(await count(app.visitor)).toBe(await count(app.visitor.in('acme')));
});

it('has the audit tell what its visitors miss, and what it does not cover', async () => {
  const { notices, uncovered } = await app.service('audit', 'run');

  expect(notices.filter(({ code }) => code === 'PUBLIC_LINKS_TO_PRIVATE')).toMatchObject([
    {
      contentType: uid('post'),
      examples: ['author -> plugin::users-permissions.user', `memo -> ${uid('memo')}`],
    },
  ]);
  expect(uncovered.map(({ subject }) => subject)).toEqual([uid('tag')]);
});

it('keeps a visitor’s link to a public entry when that is published again, and lets them change it', async () => {
  const [first, second] = [await acme.create('posts', {}), await acme.create('posts', {})];
  const tagsAfterPublishing = async ({ documentId }) => {
    await acme.update(`posts/${documentId}`, { name: 'Edited' });
    return names((await app.visitor.read(`posts/${documentId}`, { populate: 'tags' })).tags);
  };

  const tag = await app.visitor.create('tags', { name: 'Nice', post: first.documentId });
  expect(await tagsAfterPublishing(first)).toEqual(['Nice']);

  await app.visitor.update(`tags/${tag.documentId}`, { post: second.documentId });
  expect([await tagsAfterPublishing(first), await tagsAfterPublishing(second)]).toEqual([
    [],
    ['Nice'],
  ]);
});

describe('a host that is another organization’s', () => {
  const DOMAINS = 'multi-tenant/domains';
  const atHost = (Host, path) => servedBy(app, { Host }, path);

  it('gets 404 while it is not verified, and once it is removed or purged', async () => {
    const { owner, documentId } = await siteOf(app, 'initech');
    await owner.create(DOMAINS, { hostname: 'waiting.test' });
    const removed = await dns.verified(owner, 'removed.test');
    await dns.verified(owner, 'purged.test');
    await owner.delete(`${DOMAINS}/${removed.documentId}`);

    for (const host of ['waiting.test', 'www.waiting.test', 'removed.test'])
      for (const path of ['/api/posts', '/api/multi-tenant/current'])
        expect([host, await atHost(host, path)]).toEqual([host, 404]);
    expect(await servedBy(app, { Origin: 'https://waiting.test' })).toBe(404);
    await app.service('organization', 'purge', { organization: documentId });

    for (const host of ['removed.test', 'www.purged.test']) {
      expect(await atHost(host)).toBe(404);
      expect(await servedBy(app, { Origin: `https://${host}` })).toBe(404);
      expect(await servedBy(app, { ...globex.headers, Host: host })).toBe('Globex');
    }
    expect(await atHost('waiting.test')).toContain('Acme');
    const next = await siteOf(app, 'next');
    await next.owner.create('posts', { name: 'Next' });
    await dns.verified(next.owner, 'purged.test');
    expect(await atHost('purged.test')).toBe('Next');
  });

  it('is not one that the default site uses, whoever adds it as a domain', async () => {
    const { owner } = await siteOf(app, 'hooli');
    for (const hostname of ['cms.example.test', 'example.test', 'alias.test'])
      await owner.create(DOMAINS, { hostname });
    await (await app.user(acme.group, 'owner')).create(DOMAINS, { hostname: 'example.test' });
    const Origin = 'https://www.example.test';

    for (const headers of [
      { Host: 'cms.example.test' },
      { Host: 'cms.example.test', Origin },
      { Host: 'alias.test', Origin },
    ])
      expect(await servedBy(app, headers)).toContain('Acme');
    expect(await atHost('www.example.test')).toContain('Acme');
  });

  it('is not one whose www. form is the default site’s', async () => {
    const { owner } = await siteOf(app, 'squatter');
    const own = await app.user(acme.group, 'owner');
    await dns.verified(own, 'www.daily.test');
    await own.create(DOMAINS, { hostname: 'www.weekly.test' });
    for (const hostname of [
      'daily.test',
      'weekly.test',
      'monthly.test',
      'www.monthly.test',
      'www.yearly.test',
    ])
      await owner.create(DOMAINS, { hostname });

    for (const host of ['daily.test', 'weekly.test', 'yearly.test']) {
      expect(await atHost(host)).toContain('Acme');
      expect(await servedBy(app, { Origin: `https://${host}` })).toContain('Acme');
    }
    expect(await atHost('monthly.test')).toBe(404);
    expect(await servedBy(app, { Origin: 'https://monthly.test' })).toBe(404);
  });

  it('takes any header if it is the app’s own host too', async () => {
    await dns.verified(await app.user(acme.group, 'owner'), 'cms.example.test');

    expect(await servedBy(app, { Host: 'cms.example.test', 'X-Tenant-ID': 'globex' })).toBe(
      'Globex'
    );
  });
});

it('does not stand in for an empty header, which shows a platform-wide token nothing either', async () => {
  const platform = await app.token();
  await app.service('token', 'markPlatformWide', { token: platform.id });

  for (const who of [app.visitor, await app.user(), platform])
    expect((await who.in('').get('posts')).status).toBe(404);
  expect(await postsOf(globex.in(''))).toEqual(['Globex']);
});
