import { useApp } from '../support/app';
import { names } from '../support/client';
import { statementsOf } from '../support/queries';
import { uid } from '../support/schemas';
import { rawRequest, siteOf } from '../support/sites';
import { servedBy, types } from './naming-app';

async function fill(app, slug) {
  const site = await siteOf(app, slug);
  await site.owner.create('posts', { name: slug });
  await site.owner.create('secrets', { name: slug });
  return site;
}

describe('naming an organization', () => {
  const app = useApp({
    types,
    config: {
      rootDomains: ['Sites.test', 'eu.sites.test', 'münchen.test'],
      hostPrefixes: ['www.', 'stg'],
      hosts: { 'Partner.test': 'globex', 'shop.sites.test': 'acme', 'gone.test': 'gone' },
    },
  });
  const served = (headers, path) => servedBy(app, headers, path);
  let acme, globex;
  beforeAll(async () => {
    [acme, globex] = [await fill(app, 'acme'), await fill(app, 'globex')];
    await fill(app, 'eu');
  });

  it('works by slug or documentId, in the header or the path', async () => {
    for (const key of ['acme', 'ACME', acme.documentId]) {
      expect(await served({ 'X-Tenant-ID': key })).toBe('acme');
      expect(await served({}, `/api/t/${key}/posts?sort=name`)).toBe('acme');
    }
  });

  it('keeps a write’s body and query under /api/t/<slug>', async () => {
    const made = await acme.owner.create('t/acme/secrets', { name: 'new' }, { fields: ['id'] });
    expect(made.name).toBeUndefined();
    expect((await acme.owner.read(`secrets/${made.documentId}`)).name).toBe('new');
    expect((await acme.owner.delete(`t/acme/secrets/${made.documentId}`)).status).toBe(204);
  });

  it.each([
    'acme.sites.test',
    'ACME.Sites.TEST',
    'acme.sites.test:8443',
    'acme.sites.test.',
    'www.acme.sites.test.:80',
    'stg.www.acme.sites.test',
    'acme.eu.sites.test',
    'acme.xn--mnchen-3ya.test',
    'acme.localhost:3000',
    'shop.sites.test',
  ])('finds it by the host or Origin %s', async (host) => {
    expect(await served({ Host: host })).toBe('acme');
    expect(await served({ Origin: `https://${host}` })).toBe('acme');
  });

  it.each([
    'sites.test',
    'www.sites.test',
    'eu.sites.test',
    'nobody.sites.test',
    'acmesites.test',
    'acme.notsites.test',
    'acme.sites.test.other.test',
    'x.acme.sites.test',
    'wwwacme.sites.test',
    'acme..sites.test',
    'acme.sites.test/x',
    'acm%65.sites.test',
    'xn--cme-5cd.sites.test',
    'acme',
    'constructor',
    '[::1]:1337',
  ])('finds none by the host or Origin %s, and narrows nobody', async (host) => {
    expect(await served({ Host: host })).toBe(403);
    expect(await served({ Origin: `https://${host}` })).toBe(403);
    expect(await served({ ...globex.owner.headers, Host: host }, '/api/secrets')).toBe('globex');
  });

  it('takes no documentId or reserved name as a subdomain', async () => {
    expect(await served({ Host: `${acme.documentId}.sites.test` })).toBe(403);
    const { id } = await fill(app, 'old');
    await app.database.use((db) => db('organizations').where({ id }).update({ slug: 'api' }));
    expect(await served({ Host: 'api.sites.test' })).toBe(403);
  });

  it('refuses a header that contradicts the path or the host', async () => {
    const both = await app.user(acme.group);
    await app.service('member', 'add', { userGroup: globex.group.documentId, user: both.id });

    for (const [Host, path] of [
      ['acme.sites.test', '/api/posts'],
      ['shop.sites.test', '/api/posts'],
      ['api.sites.test', '/api/t/acme/posts'],
    ]) {
      for (const { headers } of [app.visitor, both]) {
        const answer = await rawRequest(app, path, { ...headers, Host, 'X-Tenant-ID': 'globex' });
        expect(answer).toMatchObject({ status: 403, code: 'NOT_A_MEMBER' });
        for (const key of ['acme', acme.documentId, ''])
          expect(await served({ ...headers, Host, 'X-Tenant-ID': key }, path)).toBe('acme');
      }
    }
    expect(await served({ 'X-Tenant-ID': 'acme' }, '/api/t/nobody/posts')).toBe(403);
  });

  it('goes by header or path, then host, then Origin', async () => {
    const Origin = 'https://partner.test';
    expect(await served({ 'X-Tenant-ID': 'acme', Origin })).toBe('acme');
    expect(await served({ Host: 'acme.sites.test' }, '/api/t/globex/posts')).toBe('globex');
    expect(await served({ Host: 'acme.sites.test', Origin })).toBe('acme');
    for (const Host of ['api.sites.test', 'nobody.sites.test', 'cms.other.test'])
      expect(await served({ Host, Origin })).toBe('globex');
  });

  it('refuses a header, path or fixed host that matches nothing, as it does a non-member', async () => {
    const ask = (headers, path = '/api/secrets') =>
      rawRequest(app, path, { ...acme.owner.headers, Host: 'acme.sites.test', ...headers });
    const foreign = await ask({ 'X-Tenant-ID': 'globex' });
    expect(foreign).toMatchObject({ status: 403, code: 'NOT_A_MEMBER' });

    for (const key of ['nobody', 'ácme', "a'?", 'a'.repeat(2000)])
      expect((await ask({ 'X-Tenant-ID': key })).body).toEqual(foreign.body);
    for (const key of ['nobody', '%00', '%E0%A4%A'])
      expect((await ask({}, `/api/t/${key}/secrets`)).body).toEqual(foreign.body);
    expect((await ask({ Host: 'gone.test' })).body).toEqual(foreign.body);
  });

  it('never grants membership, and narrows a member of both', async () => {
    const both = await app.user(acme.group);
    await app.service('member', 'add', { userGroup: globex.group.documentId, user: both.id });
    const token = await app.token(globex.group);

    for (const by of [{ Host: 'acme.sites.test' }, { Origin: 'https://acme.sites.test' }]) {
      for (const stranger of [app.visitor, globex.owner, token])
        expect(await served({ ...stranger.headers, ...by }, '/api/secrets')).toBe(403);
      expect(await served({ ...both.headers, ...by }, '/api/secrets')).toBe('acme');
    }
    expect(await served(both.headers, '/api/secrets')).toBe('acme,globex');
  });

  it('narrows a platform-wide token by a known host only', async () => {
    const { id, headers } = await app.token();
    await app.service('token', 'markPlatformWide', { token: id });

    expect(await served({ ...headers, Host: 'acme.sites.test' }, '/api/secrets')).toBe('acme');
    expect(await served({ ...headers, Host: 'cms.test' }, '/api/secrets')).toMatch(/acme.*globex/);
  });

  it('narrows the admin panel by the header, and not by the host that serves it', async () => {
    const on = { Host: 'acme.sites.test', Origin: 'https://acme.sites.test' };
    const listed = async (headers) => {
      const path = `/content-manager/collection-types/${uid('secret')}`;
      return names((await rawRequest(app, path, { ...on, ...headers })).body.results);
    };
    const staff = await app.admin({ actions: 'super' });

    expect(await listed(staff.headers)).toEqual(expect.arrayContaining(['acme', 'globex']));
    expect(await listed(staff.in(globex).headers)).toEqual(['globex']);
    expect(await listed((await app.admin({ group: globex.group })).headers)).toEqual(['globex']);
  });

  it('ignores X-Forwarded-Host while Strapi does not trust its proxy', async () => {
    expect(await served({ 'X-Forwarded-Host': 'acme.sites.test' })).toBe(403);
  });

  it('takes one SQL statement for an owned type, and none for a shared one', async () => {
    const lookups = async (headers, path) => {
      const statements = await statementsOf(app, async () =>
        expect((await rawRequest(app, path, headers)).status).toBe(200)
      );
      return statements.filter((sql) => /organizations|tenancy_domains/.test(sql)).length;
    };
    const by = { Host: 'www.cms.test', Origin: 'https://acme.sites.test' };

    for (const { headers } of [app.visitor, acme.owner]) {
      expect(await lookups({ ...headers, ...by }, '/api/posts')).toBe(1);
      expect(await lookups({ ...headers, ...by }, '/api/tags')).toBe(0);
    }
  });

  it('tells caches what an answer depends on, refusals included', async () => {
    for (const path of ['/api/posts', '/api/secrets', '/api/posts/missing']) {
      const { headers } = await rawRequest(app, path, { Host: 'acme.sites.test' });
      expect(headers.vary.split(', ').sort()).toEqual(['Authorization', 'Origin', 'X-Tenant-ID']);
    }
    expect((await rawRequest(app, '/api/tags')).headers.vary).toBe('Origin');
  });
});
