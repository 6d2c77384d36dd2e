import { useApp } from '../support/app';
import { describeOnce } from '../support/once';
import { rawRequest, siteOf } from '../support/sites';
import { servedBy, types } from './naming-app';

describeOnce('in production, behind a proxy', () => {
  const app = useApp({
    types,
    env: { NODE_ENV: 'production' },
    server: { proxy: { koa: true } },
    files: { 'config/api.js': { rest: { prefix: '/v1' } } },
    config: {
      rootDomains: ['sites.test'],
      async resolveOrganization({ query: { site } }) {
        if (site === 'none') return null;
        if (site !== 'first') return site;
        return (await globalThis.strapi.documents('api::secret.secret').findFirst()).name;
      },
    },
  });
  const served = (headers, path = '/v1/posts') => servedBy(app, headers, path);
  beforeAll(async () => {
    for (const name of ['acme', 'globex']) {
      const { owner } = await siteOf(app, name);
      for (const path of ['/v1/posts', '/v1/secrets']) await owner.create(path, { name });
    }
  });

  it('goes by X-Forwarded-Host, and varies by it', async () => {
    const headers = { Host: 'globex.sites.test', 'X-Forwarded-Host': 'acme.sites.test, inner' };
    expect(await served(headers)).toBe('acme');
    expect((await rawRequest(app, '/v1/posts', headers)).headers.vary).toMatch('X-Forwarded-Host');
  });

  it('has no subdomains of localhost', async () => {
    expect(await served({ Host: 'acme.localhost' })).toBe(403);
  });

  it('follows the API’s prefix', async () => {
    expect(await served({}, '/v1/t/acme/posts')).toBe('acme');
  });

  it('lets resolveOrganization override everything, or leave it be', async () => {
    const globex = { 'X-Tenant-ID': 'globex', Host: 'globex.sites.test' };
    expect(await served(globex, '/v1/t/globex/posts?site=acme')).toBe('acme');
    expect(await served(globex, '/v1/posts?site=first')).toBe('acme');
    expect(await served(globex)).toBe('globex');
    for (const query of ['site=none', 'site=nobody', 'site=%00', 'site=acme&site=globex'])
      expect(await served(globex, `/v1/posts?${query}`)).toBe(403);
  });
});
