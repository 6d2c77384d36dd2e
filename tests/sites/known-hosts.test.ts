import { rawRequest } from '../support/sites';
import { app, dns, site } from './production-site.setup';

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
