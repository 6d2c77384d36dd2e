import { CLIENT } from '../../support/database';
import { acmeWithProjects } from '../../support/projects';
import { scoped } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';

const app = useSharedApp(scoped);

let world;
beforeEach(async () => {
  world = await acmeWithProjects(app);
});

/** Runs `fn` as Acme's member, who can `change` their own seat at Globex. */
const asMember = (fn) =>
  world.frontend.run(
    (strapi, code, seat) => {
      const service = (name) => strapi.plugin('multi-tenant').service(name);
      return eval(code)({
        strapi,
        change: (how) => service('scope').runUnscoped(() => service('member')[how](seat)),
        list: async () =>
          (await strapi.db.query('api::project.project').findMany({ orderBy: 'name' }))
            .map(({ name }) => name)
            .join(),
      });
    },
    `(${fn})`,
    { user: world.frontend.id, userGroup: world.rival.group.documentId }
  );

it('takes a membership back within the request, once the app has rolled it back', async () => {
  const seen = await asMember(async ({ strapi, change, list }) => {
    const within = await strapi.db
      .transaction(async () => {
        await change('add');
        throw new Error(await list());
      })
      .catch(({ message }) => message);
    return [within, await list()];
  });

  expect(seen).toEqual(['frontend,rival', 'frontend']);
});

// SQLite has one connection, so nothing runs beside a transaction.
(CLIENT === 'sqlite' ? describe.skip : describe)('a read beside the transaction', () => {
  it('does not keep a removed member in after the commit', async () => {
    const seen = await asMember(async ({ strapi, change, list }) => {
      await change('add');
      let begin;
      const beside = new Promise((resolve) => (begin = resolve)).then(list);
      await strapi.db.transaction(() =>
        change('remove')
          .then(begin)
          .then(() => beside)
      );
      return [await beside, await list()];
    });

    expect(seen).toEqual(['frontend,rival', 'frontend']);
  });

  it('does not keep a new member out within it', async () => {
    const seen = await asMember(async ({ strapi, change, list }) => {
      let begin;
      const beside = new Promise((resolve) => (begin = resolve)).then(list);
      return strapi.db.transaction(async () => {
        await change('add').then(begin);
        return [await beside, await list()];
      });
    });

    expect(seen).toEqual(['frontend', 'frontend,rival']);
  });
});
