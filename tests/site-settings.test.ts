import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';

import { useApp } from './support/app';
import { ROOT } from './support/database';
import { ORGANIZATION, uniqueName } from './support/fixtures';
import { text, uid, userGroup } from './support/schemas';
import { rawRequest, siteOf, useDns } from './support/sites';

const needsShop = {
  policies: [{ name: 'plugin::multi-tenant.has-feature', config: { feature: 'shop' } }],
};
const types = {
  post: {
    tenancy: { scoped: true, public: true },
    draftAndPublish: true,
    attributes: { name: text, userGroup },
  },
  product: {
    tenancy: { scoped: true, public: true },
    router: { find: needsShop },
    attributes: { name: text, userGroup },
  },
  tag: { attributes: { name: text } },
};

const keys = { useHeaders: ['X-Tenant-ID', 'Host', 'Origin'] };
const contentTypes = [
  uid('tag'),
  uid('post'),
  { contentType: uid('product'), keys },
  { contentType: ORGANIZATION, keys, routes: [{ path: '/api/x', hitpass: false }] },
];

/** An empty plugin under the name of a real one, since only its configuration is read. */
const standIn = (name, config) => ({ [name]: { enabled: true, resolve: `./src/${name}`, config } });
const standInFiles = (name) => ({
  [`src/${name}/package.json`]: JSON.stringify({ strapi: { name, kind: 'plugin' } }),
  [`src/${name}/strapi-server.js`]: {},
});

const helpers = `require(${JSON.stringify(join(ROOT, 'dist/server/index.js'))})`;
const dns = useDns();
const app = useApp({
  types,
  env: { NODE_ENV: 'production' },
  config: {
    media: true,
    rootDomains: ['sites.test'],
    hosts: { 'partner.test': 'partner' },
    dnsServers: dns.servers,
    defaultSettings: {
      theme: { color: 'grey', fonts: ['Serif', 'Sans'], radius: 4 },
      title: 'Untitled',
      features: { blog: true, shop: false },
    },
  },
  plugins: {
    ...standIn('rest-cache', { strategy: { keys: { useHeaders: ['host'] }, contentTypes } }),
    ...standIn('strapi-cache', { cacheAuthorizedRequests: true }),
  },
  files: {
    ...standInFiles('rest-cache'),
    ...standInFiles('strapi-cache'),
    'config/middlewares.js': `module.exports = [
      'strapi::errors', 'strapi::security',
      { name: 'strapi::cors', config: { origin: ${helpers}.tenantOrigins(['https://app.test']) } },
      'global::early-key', 'strapi::query', 'strapi::body', 'strapi::session', 'strapi::public', 'strapi::favicon',
    ];`,
    'src/middlewares/early-key.js': () => async (ctx, next) => {
      if (ctx.path !== '/early-key') return next();
      ctx.body = await globalThis.strapi.plugin('multi-tenant').service('scope').cacheKey();
    },
    'config/env/production/admin.js': `const { siteUrlOfEntry } = ${helpers};
      module.exports = { preview: { enabled: true, config: { async handler(uid, { documentId }) {
        const site = await siteUrlOfEntry(uid, documentId);
        return site && site + '/posts/' + documentId;
      } } } };`,
  },
});

const CURRENT = 'multi-tenant/current';
const site = (data) => siteOf(app, uniqueName('site'), data);
const alsoIn = (user, { documentId: userGroup }, role) =>
  app.service('member', 'add', { userGroup, user: user.id, role });

describe('the current organization', () => {
  it('shows anyone its public face, with settings merged over the defaults', async () => {
    const settings = { theme: { color: 'red', fonts: ['Mono'] }, title: null, extra: { a: 1 } };
    const { owner, slug, documentId } = await site({ settings });
    const [logo] = (await owner.upload('logo.png')).body;
    await owner.update(`multi-tenant/organizations/${documentId}`, { logo: logo.id });
    await owner.create('multi-tenant/domains', { hostname: 'unverified.test' });
    await dns.verified(owner, 'face.test');

    const { data, headers } = await rawRequest(app, `/api/${CURRENT}`, { Host: 'face.test' });
    expect(data).toEqual({
      ...{ documentId, name: slug, slug, state: 'active' },
      logo: { url: logo.url, alternativeText: null },
      primaryDomain: 'face.test',
      url: 'https://face.test',
      cacheTag: `organization:${documentId}`,
      settings: {
        theme: { color: 'red', fonts: ['Mono'], radius: 4 },
        title: null,
        features: { blog: true, shop: false },
        extra: { a: 1 },
      },
    });
    expect(headers.vary).toContain('X-Tenant-ID');
    expect(await (await site()).owner.in(slug).read(CURRENT)).toEqual(data);
  });

  it('is at its fixed host or subdomain while it has no domain', async () => {
    const [plain, partner] = [await site(), await siteOf(app, 'partner')];
    expect(await plain.owner.read(CURRENT)).toMatchObject({
      primaryDomain: null,
      url: `https://${plain.slug}.sites.test`,
      settings: { title: 'Untitled' },
    });
    expect((await app.visitor.in(partner).read(CURRENT)).url).toBe('https://partner.test');
  });

  it('is not found where the request names none', async () => {
    const { owner } = await site();
    for (const caller of [app.visitor, app.visitor.in('nobody'), owner.in('nobody')])
      expect((await caller.get(CURRENT)).status).toBe(404);
  });

  it('changes from the next request, by its owner alone', async () => {
    const { owner, group, documentId } = await site();
    const change = (caller, title) =>
      caller.put(`multi-tenant/organizations/${documentId}`, { settings: { title } });
    await change(owner, 'Ours');
    for (const other of [await app.user(group, 'manager'), (await site()).owner, app.visitor])
      expect((await change(other.in(documentId), 'Theirs')).status).toBe(403);
    await app.documents(ORGANIZATION, 'update', { documentId, data: { state: 'maintenance' } });

    const current = await app.visitor.in(documentId).read(CURRENT);
    expect(current).toMatchObject({ state: 'maintenance', settings: { title: 'Ours' } });
  });

  it('keeps one organization’s odd keys out of another’s settings', async () => {
    const [odd, plain] = [await site(), await site()];
    const settings = '{"__proto__":{"leak":1},"theme":{"__proto__":{"leak":1}},"constructor":{}}';
    await app.database.use((db) => db('organizations').where({ id: odd.id }).update({ settings }));

    expect((await odd.owner.read(CURRENT)).settings.theme.color).toBe('grey');
    expect(JSON.stringify(await plain.owner.read(CURRENT))).not.toContain('leak');
    expect(await app.run(() => ({}).leak)).toBeUndefined();
  });
});

describe('the policy has-feature', () => {
  it('passes only where the flag is true', async () => {
    const on = await site({ settings: { features: { shop: true } } });
    for (const caller of [on.owner, app.visitor.in(on), await app.token(on.group)])
      expect((await caller.get('products')).status).toBe(200);

    for (const settings of [null, { features: { shop: 'false' } }, { features: null }]) {
      const off = await site({ settings });
      for (const caller of [off.owner, app.visitor.in(off), on.owner.in(off)])
        expect(await caller.get('products')).toMatchObject({ status: 403, code: 'FEATURE_OFF' });
    }
    for (const caller of [app.visitor, await app.user()])
      expect((await caller.get('products')).status).toBe(403);
  });

  it('needs it in each organization that the request reaches', async () => {
    const [on, off] = [await site({ settings: { features: { shop: true } } }), await site()];
    await alsoIn(on.owner, off.group);
    expect((await on.owner.get('products')).code).toBe('FEATURE_OFF');
    expect((await on.owner.in(on).get('products')).status).toBe(200);
  });
});

describe('known hosts', () => {
  let known, unknown;
  beforeAll(async () => {
    const { owner, slug } = await site();
    await dns.verified(owner, 'known.test');
    await owner.create('multi-tenant/domains', { hostname: 'claimed.test' });
    known = ['known.test', 'WWW.known.test', `${slug}.sites.test`];
    unknown = ['claimed.test', 'nobody.sites.test', 'sites.test', 'known.test.other.test'];
    unknown.push('www.www.known.test', `${slug}.localhost`, '127.0.0.1', '');
  });

  it('are confirmed to a proxy that asks before getting a certificate', async () => {
    const ask = async (domain) =>
      (await app.visitor.get('multi-tenant/domains/check', { domain })).status;
    for (const host of known) expect([host, await ask(host)]).toEqual([host, 200]);
    for (const host of [...unknown, '\0']) expect([host, await ask(host)]).toEqual([host, 404]);
    expect(await ask(['known.test'])).toBe(400);
  });

  it('pass CORS, beside the app’s own origins', async () => {
    const allows = async (Origin) => {
      const preflight = { Origin, 'Access-Control-Request-Method': 'GET' };
      const answers = [
        await rawRequest(app, '/api/tags', { Origin }),
        await rawRequest(app, '/api/posts', preflight, 'OPTIONS'),
      ];
      return answers.map(({ headers }) => headers['access-control-allow-origin'] === Origin);
    };
    for (const host of [...known, 'app.test'])
      expect([host, ...(await allows(`https://${host}`))]).toEqual([host, true, true]);
    for (const origin of [...unknown.map((host) => `https://${host}`), 'null', 'http://known.test'])
      expect([origin, ...(await allows(origin))]).toEqual([origin, false, false]);
  });
});

it('previews an entry on its own organization’s site, for those who reach it', async () => {
  const [own, other] = [await site(), await site()];
  const { documentId } = await own.owner.create('posts', {}, { status: 'draft' });
  const tag = await own.owner.create('tags', {});
  const preview = async (admin, type = 'post', entry = documentId) =>
    (await admin.get(`/content-manager/preview/url/${uid(type)}`, { documentId: entry })).data?.url;
  const staff = await app.admin({ actions: 'super' });

  const url = `https://${own.slug}.sites.test/posts/${documentId}`;
  expect(await preview(staff)).toBe(url);
  expect(await preview(await app.admin({ group: own.group }))).toBe(url);
  expect(await preview(await app.admin({ group: other.group }))).toBeFalsy();
  expect(await preview(staff, 'tag', tag.documentId)).toBeFalsy();
});

describe('caches', () => {
  const keyOf = (caller) =>
    caller.run((strapi) => strapi.plugin('multi-tenant').service('scope').cacheKey());

  it('get one key for each reach', async () => {
    const { organization, globex, head, frontend, backend, rival } = await app.acme();
    const callers = [head, frontend, backend, rival, await app.user(frontend.group, 'viewer')];
    callers.push(app.visitor, app.visitor.in(organization), app.visitor.in(globex));
    callers.push(frontend.in(organization), await app.user());
    expect(new Set(await Promise.all(callers.map(keyOf))).size).toBe(callers.length);
    expect(await keyOf(await app.user(frontend.group))).toBe(await keyOf(frontend));
  });

  it('get another key when memberships or the state change', async () => {
    const { organization, frontend, backend } = await app.acme();
    const keys = [await keyOf(frontend), await keyOf(app.visitor.in(organization))];
    await alsoIn(frontend, backend.group);
    keys.push(await keyOf(frontend));
    const { documentId } = organization;
    await app.documents(ORGANIZATION, 'update', { documentId, data: { state: 'inactive' } });
    keys.push(await keyOf(frontend), await keyOf(app.visitor.in(organization)));
    expect(new Set(keys).size).toBe(keys.length);
  });

  it('get no key for credentials that are not checked yet', async () => {
    expect((await app.visitor.get('/early-key')).body).toBe(await keyOf(app.visitor));
    expect((await (await app.user()).get('/early-key')).status).toBe(500);
    expect(app.log).toContain('before Strapi authenticated');
  });

  it('get the organization’s tag', async () => {
    const { owner, documentId } = await site();
    const tagOf = (caller) =>
      caller.run((strapi) => strapi.plugin('multi-tenant').service('scope').cacheTag());
    const tag = await app.service('scope', 'cacheTag', documentId);
    expect([await tagOf(owner), await tagOf(app.visitor.in(documentId))]).toEqual([tag, tag]);
    expect([tag, await tagOf(app.visitor)]).toEqual([`organization:${documentId}`, null]);
  });
});

describe('content events', () => {
  const received = [];
  const server = createServer(async (request, response) => {
    received.push(JSON.parse(Buffer.concat(await request.toArray()).toString()));
    response.end();
    server.emit('received');
  });
  const eventsOf = async ({ documentId }, count) => {
    const own = () => received.filter((one) => (one.entry ?? one.media).documentId === documentId);
    while (own().length < count) await once(server, 'received');
    return own();
  };
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const events = ['create', 'update', 'delete', 'publish', 'unpublish'].map((a) => `entry.${a}`);
    events.push('media.create', 'media.delete');
    const url = `http://127.0.0.1:${server.address().port}`;
    const webhook = { id: '1', url, headers: {}, events, isEnabled: true };
    await app.run((strapi, webhook) => strapi.get('webhookRunner').add(webhook), webhook);
  });
  afterAll(() => void server.close().closeAllConnections());

  it.each(['a member', 'a member of two', 'the platform'])(
    'name the organization to a webhook when %s writes',
    async (who) => {
      const { owner, group, slug, documentId } = await site();
      if (who === 'a member of two') await alsoIn(owner, (await site()).group);
      const writer = who === 'the platform' ? app : owner;
      const act = (action, params) =>
        writer.run(
          (strapi, action, params) => strapi.documents('api::post.post')[action](params),
          action,
          params
        );
      const post = await act('create', { data: { userGroup: group.documentId } });
      const actions = ['create', 'update', 'publish', 'unpublish', 'delete'];
      for (const [done, action] of actions.slice(1).entries()) {
        await eventsOf(post, done + 1);
        await act(action, { documentId: post.documentId, data: { name: 'Edited' } });
      }

      const organization = { documentId, slug, cacheTag: `organization:${documentId}` };
      expect(await eventsOf(post, actions.length)).toMatchObject(
        actions.map((action) => ({ event: `entry.${action}`, organization }))
      );
    }
  );

  it('name it for a file, and not for a shared entry', async () => {
    const { owner, slug } = await site();
    const [file] = (await owner.upload('picture')).body;
    const staff = await app.admin({ actions: 'super' });
    expect((await staff.delete(`/upload/files/${file.id}`)).status).toBe(200);
    const organization = { slug };
    expect(await eventsOf(file, 2)).toMatchObject([{ organization }, { organization }]);

    const [shared] = await eventsOf(await owner.create('tags', {}), 1);
    expect(shared).not.toHaveProperty('organization');
  });
});

it('warns at start-up where a cache plugin mixes tenants, and only there', () => {
  expect(app.log.match(/\[tenancy\] \S+-cache.*/g)).toEqual([
    expect.stringContaining(`${uid('post')}. Add x-tenant-id, origin to`),
    expect.stringContaining(`${ORGANIZATION}. Add authorization to`),
    expect.stringContaining('keyGenerator'),
    expect.stringContaining('cacheAuthorizedRequests: false'),
  ]);
});
