import { useApp } from '../../support/app';
import { names } from '../../support/client';
import { acmeWithProjects } from '../../support/projects';
import { scoped } from '../../support/schemas';

/** An app's middleware, which runs before Strapi knows the caller. */
const index = {
  register({ strapi }) {
    strapi.server.use(async (ctx, next) => {
      if (ctx.get('X-Early'))
        ctx.set('X-Early', String(await strapi.db.query('api::project.project').count()));
      return next();
    });
  },
};

const app = useApp({ ...scoped, files: { 'src/index.js': index } });

let world;
beforeAll(async () => {
  world = await acmeWithProjects(app);
});

describe('the scope service', () => {
  const listAs = (target) =>
    app.run(
      async (strapi, target) =>
        strapi
          .service('plugin::multi-tenant.scope')
          .runAs(target, () => strapi.documents('api::project.project').findMany()),
      target
    );

  it('runs code as a user, a group or an organization', async () => {
    expect(names(await listAs({ user: world.frontend.id }))).toEqual(['frontend']);
    expect(names(await listAs({ userGroup: world.engineering.group.documentId }))).toEqual([
      'backend',
      'frontend',
    ]);
    expect(names(await listAs({ organization: world.globex.documentId }))).toEqual(['rival']);
    expect(await listAs({ organization: 'missing' })).toEqual([]);
  });

  it('refuses a target that names nobody', async () => {
    await expect(listAs({})).rejects.toThrow('exactly one of');
    const withUndefinedUser = app.run(
      (strapi, organization) =>
        strapi
          .service('plugin::multi-tenant.scope')
          .runAs({ user: undefined, organization }, () => 'ran'),
      world.globex.documentId
    );
    await expect(withUndefinedUser).rejects.toThrow();
  });

  it('describes the current caller', async () => {
    const current = (strapi) => strapi.service('plugin::multi-tenant.scope').current();

    expect(await world.rival.run(current)).toMatchObject({
      unscoped: false,
      role: 'member',
      organization: { slug: world.globex.slug },
    });
    expect(await app.run(current)).toMatchObject({ unscoped: true, organization: null });
  });

  it('restores the scope after a block, also one that threw', async () => {
    const counts = async (strapi, user) => {
      const scope = strapi.service('plugin::multi-tenant.scope');
      const count = () => strapi.db.query('api::project.project').count();
      const inside = await scope.runUnscoped(count);
      await scope.runUnscoped(() => Promise.reject(new Error('job'))).catch(() => undefined);
      await scope
        .runAs({ user }, () => {
          throw new Error('job');
        })
        .catch(() => undefined);
      return [inside, await count()];
    };

    expect(await world.rival.run(counts, world.head.id)).toEqual([3, 1]);
    expect(await app.run(counts, world.head.id)).toEqual([3, 3]);
  });

  it('leaves Strapi’s request context as it is within a block', async () => {
    const contexts = (strapi) => {
      const { requestContext } = strapi;
      const [outside, other] = [requestContext.get(), { state: {} }];
      return strapi
        .service('plugin::multi-tenant.scope')
        .runUnscoped(async () => [
          requestContext.get() === outside,
          await requestContext.run(other, async () => requestContext.get() === other),
          requestContext.get()?.method ?? null,
        ]);
    };

    expect(await world.rival.run(contexts)).toEqual([true, true, 'POST']);
    expect(await app.run(contexts)).toEqual([true, true, null]);
  });

  it('keeps interleaved requests apart', async () => {
    const slowList = async (strapi, delay) => {
      const pause = () => new Promise((resolve) => setTimeout(resolve, delay));
      const elsewhere = strapi.service('plugin::multi-tenant.scope').runUnscoped(pause);
      const [projects] = await Promise.all([
        strapi.documents('api::project.project').findMany(),
        elsewhere,
      ]);
      return [...projects, ...(await strapi.db.query('api::project.project').findMany())];
    };
    const callers = Array.from(
      { length: 45 },
      (_, index) => ['frontend', 'backend', 'rival'][index % 3]
    );

    const lists = await Promise.all(
      callers.map((who, index) => world[who].run(slowList, (index * 7) % 20))
    );

    expect(lists.map(names)).toEqual(callers.map((who) => [who, who]));
  });

  it('gives nothing to code that runs before the caller is known', async () => {
    const { headers, data } = await world.frontend.with({ 'X-Early': 'yes' }).get('projects');

    expect([headers.get('X-Early'), names(data)]).toEqual(['0', ['frontend']]);
  });
});
