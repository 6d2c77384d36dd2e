import { useApp } from './support/app';
import { GROUP, ORGANIZATION, uniqueName } from './support/fixtures';
import { text, userGroup } from './support/schemas';
import { rawRequest, siteOf, useDns } from './support/sites';

const dns = useDns();
const app = useApp({
  types: {
    post: { tenancy: { scoped: true, public: true }, attributes: { name: text, userGroup } },
  },
  config: {
    rootDomains: ['sites.test'],
    hosts: { 'fixed.test': 'fixed' },
    dnsServers: dns.servers,
  },
});

const DOMAINS = 'multi-tenant/domains';
const newHost = () => `${uniqueName('shop')}.test`;
const verify = (caller, { documentId }) => caller.post(`${DOMAINS}/${documentId}/verify`);
const primaries = async (owner) =>
  (await owner.read(DOMAINS)).filter(({ primary }) => primary).map(({ hostname }) => hostname);

async function site() {
  const made = await siteOf(app, uniqueName('site'));
  await made.owner.create('posts', { name: made.slug });
  return made;
}

/** The slug of the organization whose posts a visitor gets. */
const served = async (headers) => (await rawRequest(app, '/api/posts', headers)).data?.[0].name;

describe('verifying a domain', () => {
  it('serves it only once its TXT record has been found', async () => {
    const { owner, slug } = await site();
    const hostname = newHost();
    const claim = await owner.create(DOMAINS, { hostname });
    expect(claim).toMatchObject({ hostname, verified: false, primary: false });
    expect(claim.verification.name).toBe(`_tenancy-challenge.${hostname}`);

    expect(await verify(owner, claim)).toMatchObject({ status: 400, code: 'DOMAIN_NOT_VERIFIED' });
    dns.records.set(claim.verification.name, ['tenancy-verification=wrong']);
    expect((await verify(owner, claim)).code).toBe('DOMAIN_NOT_VERIFIED');
    dns.publish(claim);
    expect(await served({ Host: hostname })).toBeUndefined();

    expect((await verify(owner, claim)).data).toMatchObject({ verified: true, primary: true });
    expect(await served({ Host: hostname })).toBe(slug);
    expect((await verify(owner, claim)).data.verified).toBe(true);
  });

  it('reads a record that DNS has cut in two', async () => {
    const { owner } = await site();
    const claim = await owner.create(DOMAINS, { hostname: newHost() });
    const { name, value } = claim.verification;
    dns.records.set(name, [[value.slice(0, 9), value.slice(9)]]);

    expect((await verify(owner, claim)).data.verified).toBe(true);
  });

  it('says so when the name server fails', async () => {
    const { owner } = await site();
    const claim = await owner.create(DOMAINS, { hostname: newHost() });
    dns.broken.add(claim.verification.name);

    const { status, error } = await verify(owner, claim);
    expect([status, error.message]).toEqual([400, expect.stringContaining('gave no answer')]);
  });

  it('lets no unverified claim block the real owner, or profit from their record', async () => {
    const [squatter, real, hostname] = [await site(), await site(), newHost()];
    const squat = await squatter.owner.create(DOMAINS, { hostname });

    await dns.verified(real.owner, hostname);
    expect((await verify(squatter.owner, squat)).code).toBe('DOMAIN_NOT_VERIFIED');
    expect(await served({ Host: hostname })).toBe(real.slug);
  });

  it('passes a domain to its new owner once the old record is gone', async () => {
    const [seller, buyer, sold, kept] = [await site(), await site(), newHost(), newHost()];
    await dns.verified(seller.owner, sold);
    await dns.verified(seller.owner, kept);
    const claim = await buyer.owner.create(DOMAINS, { hostname: sold });
    dns.publish(claim);
    expect((await verify(buyer.owner, claim)).code).toBe('DOMAIN_TAKEN');

    dns.records.set(claim.verification.name, [claim.verification.value]);
    expect((await verify(buyer.owner, claim)).status).toBe(200);
    expect(await served({ Host: sold })).toBe(buyer.slug);
    expect(await primaries(seller.owner)).toEqual([kept]);
  });

  it('gives a domain to one of two who verify at the same moment', async () => {
    const hostname = newHost();
    const owners = [(await site()).owner, (await site()).owner];
    const claims = await Promise.all(owners.map((owner) => owner.create(DOMAINS, { hostname })));
    claims.forEach(dns.publish);

    const answers = await Promise.all(owners.map((owner, index) => verify(owner, claims[index])));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 400]);
  });
});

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

describe('managing domains', () => {
  it('is for the organization’s owners alone', async () => {
    const { owner, group, documentId: organization } = await site();
    const claim = await owner.create(DOMAINS, { hostname: newHost() });
    dns.publish(claim);
    const path = `${DOMAINS}/${claim.documentId}`;
    const refused = [
      [(await site()).owner, 'NOT_FOUND'],
      [await app.user(), 'NOT_FOUND'],
      [await app.user(group, 'manager'), 'ROLE_TOO_LOW'],
      [await app.user(await app.group('Team', { parent: group }), 'viewer'), 'ROLE_TOO_LOW'],
      [await app.token(), 'TOKEN_NOT_BOUND'],
      [app.visitor.in(organization), 'SIGN_IN_REQUIRED'],
    ];

    for (const [caller, code] of refused) {
      const answers = [
        await caller.get(DOMAINS, { organization }),
        await caller.post(DOMAINS, { organization, hostname: newHost() }),
        await verify(caller, claim),
        await caller.put(path, { primary: true }),
        await caller.delete(path),
      ];
      expect(answers.map((answer) => answer.code)).toEqual(Array(5).fill(code));
    }
    expect(await owner.read(DOMAINS)).toEqual([claim]);
    expect(await app.service('domain', 'list', { organization })).toEqual([claim]);
  });

  it('asks an owner of two organizations which is meant', async () => {
    const [{ owner }, other] = [await site(), await site()];
    const seat = { userGroup: other.group.documentId, user: owner.id, role: 'owner' };
    await app.service('member', 'add', seat);

    expect((await owner.post(DOMAINS, { hostname: newHost() })).code).toBe('ORGANIZATION_REQUIRED');
    const claim = await owner.in(other).create(DOMAINS, { hostname: newHost() });
    expect(claim.organization).toBe(other.documentId);
  });

  it('is read-only for owners during maintenance, and open to the platform', async () => {
    const { owner, documentId } = await site();
    await app.documents(ORGANIZATION, 'update', { documentId, data: { state: 'maintenance' } });

    expect((await owner.post(DOMAINS, { hostname: newHost() })).status).toBe(503);
    await app.service('domain', 'add', { organization: documentId, hostname: newHost() });
    expect(await owner.read(DOMAINS)).toHaveLength(1);
  });

  it('refuses what is no domain, or the platform’s', async () => {
    const { owner } = await site();
    const invalid = ['', 'shop', 'https://a.test', 'a.test/x', 'a.test:80', '*.a.test', 'a b.test'];
    invalid.push('127.0.0.1', 'a..test', '-a.test', 'a\0.test', `${'a.'.repeat(120)}test`);
    invalid.push('sites.test', 'acme.sites.test', 'acme.localhost', 'www.fixed.test');

    for (const hostname of invalid) {
      const { code } = await owner.post(DOMAINS, { hostname });
      expect([hostname, code]).toEqual([hostname, 'DOMAIN_INVALID']);
    }
    for (const data of [{}, { hostname: ['a.test'] }, { hostname: 'a.test', verified: true }])
      expect((await owner.post(DOMAINS, data)).code).toBe('INVALID_INPUT');
    expect((await owner.delete(`${DOMAINS}/%00`)).status).toBe(404);
    await owner.create(DOMAINS, { hostname: 'twice.test' });
    expect((await owner.post(DOMAINS, { hostname: 'TWICE.test' })).code).toBe('DOMAIN_TAKEN');
  });

  it('stops at 100 domains', async () => {
    const { owner, documentId } = await site();
    await app.run((strapi, organization) => {
      const data = Array.from({ length: 99 }, (_, n) => ({ organization, hostname: `${n}.test` }));
      return strapi.db.query('plugin::multi-tenant.domain').createMany({ data });
    }, documentId);

    expect((await owner.post(DOMAINS, { hostname: newHost() })).status).toBe(201);
    expect((await owner.post(DOMAINS, { hostname: newHost() })).code).toBe('LIMIT_REACHED');
  });
});
