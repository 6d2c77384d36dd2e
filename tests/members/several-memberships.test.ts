import { names } from '../support/client';
import { add, app } from './members.setup';

describe('several memberships', () => {
  it('are picked between by X-Tenant-ID, which only narrows', async () => {
    const { organization, globex, frontend, backend, rival } = await app.acme();
    await add(frontend, rival.group);

    await frontend.in(organization).create('projects', { name: 'acme' });
    await frontend.in(globex.documentId).create('projects', { name: 'globex' });

    expect(names(await frontend.read('projects'))).toEqual(['acme', 'globex']);
    expect(names(await frontend.in(globex.slug.toUpperCase()).read('projects'))).toEqual([
      'globex',
    ]);
    expect((await frontend.post('projects', {})).error.message).toContain('X-Tenant-ID');
    const [foreign, missing] = [
      await backend.in(globex).get('projects'),
      await backend.in('missing').get('projects'),
    ];
    expect([foreign.status, foreign.body]).toEqual([403, missing.body]);
  });

  it('can be named from a browser on another origin', async () => {
    const preflight = app.visitor.with({
      Origin: 'http://front.localhost',
      'Access-Control-Request-Method': 'GET',
      'Access-Control-Request-Headers': 'x-tenant-id',
    });

    for (const path of ['projects', '/graphql']) {
      expect(
        (await preflight.send('OPTIONS', path)).headers.get('Access-Control-Allow-Headers')
      ).toMatch(/Authorization.*X-Tenant-ID/);
    }
  });

  it('are all in GET /me, whichever is named', async () => {
    const { organization, globex, engineering, frontend, rival } = await app.acme();
    await add(engineering, frontend.group, 'manager');
    await add(engineering, rival.group, 'viewer');

    const { organizations } = await engineering.in(globex).read('multi-tenant/me');

    expect(organizations).toMatchObject([
      {
        slug: organization.slug,
        role: 'manager',
        userGroups: [
          { name: 'Engineering', role: 'member', direct: true, parent: null },
          { name: 'Frontend', role: 'manager', direct: true, parent: engineering.group.documentId },
          { name: 'Backend', role: 'member', direct: false },
        ],
      },
      {
        slug: globex.slug,
        role: 'viewer',
        state: 'active',
        logo: null,
        userGroups: [{ name: 'Rival' }],
      },
    ]);
    expect(await (await app.user()).read('multi-tenant/me')).toEqual({ organizations: [] });
    expect((await app.visitor.get('multi-tenant/me')).status).toBe(403);
  });
});
