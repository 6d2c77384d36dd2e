import { names } from '../support/client';
import { acmeWithProjects } from '../support/projects';
import { scoped } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

const app = useSharedApp(scoped);

let world;
beforeAll(async () => {
  world = await acmeWithProjects(app);
});

describe('an API token', () => {
  it('is refused until it is bound, with a message that says how', async () => {
    const token = await app.token();
    const { status, error } = await token.get('projects');
    expect([status, error.message]).toEqual([
      403,
      expect.stringContaining('bind({ token, userGroup })'),
    ]);

    await app.service('token', 'bind', {
      token: token.id,
      userGroup: world.engineering.group.documentId,
    });
    expect(names(await token.read('projects'))).toEqual(['backend', 'frontend']);
    expect((await token.in(world.globex).get('projects')).code).toBe('NOT_A_MEMBER');

    await app.service('token', 'unbind', { token: token.id });
    expect((await token.get('projects')).code).toBe('TOKEN_NOT_BOUND');
  });

  it('writes by its role', async () => {
    const [viewer, member] = [
      await app.token(world.rival.group, 'viewer'),
      await app.token(world.rival.group),
    ];

    expect((await viewer.post('pages', { name: 'x' })).code).toBe('ROLE_TOO_LOW');
    await member.create('pages', { name: 'by token' });
    expect(names(await world.rival.read('pages'))).toEqual(['by token']);
  });

  it('reaches everything when platform-wide, and can be narrowed', async () => {
    const token = await app.token();
    await app.service('token', 'markPlatformWide', { token: token.id });

    expect(names(await token.read('projects'))).toEqual(['backend', 'frontend', 'rival']);
    expect(names(await token.in(world.globex).read('projects'))).toEqual(['rival']);
    expect((await token.in('nobody').get('projects')).status).toBe(403);
  });

  it('cannot be bound by a tenant, and is unbound only by its group’s managers', async () => {
    const token = await app.token(world.frontend.group);
    const [manager, foreignOwner] = [
      await app.user(world.frontend.group, 'manager'),
      await app.user(world.rival.group, 'owner'),
    ];
    const call = async (who, method) => {
      const input = { token: token.id, userGroup: who.group.documentId };
      const { code, status } = await who.attempt(
        (strapi, method, input) => strapi.service('plugin::multi-tenant.token')[method](input),
        method,
        input
      );
      return code ?? status;
    };

    expect([
      await call(foreignOwner, 'bind'),
      await call(foreignOwner, 'markPlatformWide'),
    ]).toEqual(['PLATFORM_ONLY', 'PLATFORM_ONLY']);
    expect([
      await call(foreignOwner, 'unbind'),
      await call(world.frontend, 'unbind'),
      await call(manager, 'unbind'),
    ]).toEqual(['NOT_FOUND', 'ROLE_TOO_LOW', 200]);
  });
});
