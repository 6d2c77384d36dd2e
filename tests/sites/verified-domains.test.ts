import { GROUP, ORGANIZATION, uniqueName } from '../support/fixtures';
import { siteOf } from '../support/sites';
import { app, dns, DOMAINS, newHost, primaries, served, site } from './domains.setup';

describe('a verified domain', () => {
  it('matches in any spelling, as host or Origin, and no look-alike does', async () => {
    const { owner, slug } = await site();
    expect((await dns.verified(owner, ' Bücher.TEST. ')).hostname).toBe('xn--bcher-kva.test');
    const utf8 = Buffer.from('BÜCHER.test').toString('latin1');

    for (const Host of ['XN--bcher-kva.test.:8443', 'www.xn--bcher-kva.test', utf8])
      expect([Host, await served({ Host })]).toEqual([Host, slug]);
    expect(await served({ Origin: 'https://www.xn--bcher-kva.test' })).toBe(slug);
    for (const Host of ['bucher.test', 'a.xn--bcher-kva.test', 'xn--bcher-kva.test.other.test'])
      expect([Host, await served({ Host })]).toEqual([Host, undefined]);
  });

  it('does not give its holder the name above it', async () => {
    const [lower, upper, hostname] = [await site(), await site(), newHost()];
    await dns.verified(lower.owner, `www.${hostname}`);
    expect(await served({ Host: hostname })).toBeUndefined();

    await dns.verified(upper.owner, hostname);
    expect(await served({ Host: hostname })).toBe(upper.slug);
    expect(await served({ Host: `www.${hostname}` })).toBe(lower.slug);
  });

  it('is one of several, of which one is primary', async () => {
    const { owner, slug } = await site();
    const [first, second] = [
      await dns.verified(owner, newHost()),
      await dns.verified(owner, newHost()),
    ];
    const pending = await owner.create(DOMAINS, { hostname: newHost() });
    const promote = ({ documentId }) => owner.put(`${DOMAINS}/${documentId}`, { primary: true });
    expect(await primaries(owner)).toEqual([first.hostname]);

    expect((await promote(pending)).code).toBe('DOMAIN_NOT_VERIFIED');
    expect((await promote(second)).data.primary).toBe(true);
    expect(await primaries(owner)).toEqual([second.hostname]);
    expect(await served({ Host: first.hostname })).toBe(slug);

    expect((await owner.delete(`${DOMAINS}/${second.documentId}`)).status).toBe(204);
    expect(await primaries(owner)).toEqual([first.hostname]);
    expect(await served({ Host: second.hostname })).toBeUndefined();
  });

  it('goes with its organization', async () => {
    const { owner, group, documentId } = await siteOf(app, uniqueName('site'));
    const { hostname } = await dns.verified(owner, newHost());
    await app.documents(GROUP, 'delete', { documentId: group.documentId });
    await app.documents(ORGANIZATION, 'delete', { documentId });

    const left = app.documents('plugin::multi-tenant.domain', 'count', { filters: { hostname } });
    expect(await left).toBe(0);
  });
});
