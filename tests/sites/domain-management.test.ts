import { ORGANIZATION } from '../support/fixtures';
import { app, dns, DOMAINS, newHost, site, verify } from './domains.setup';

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
