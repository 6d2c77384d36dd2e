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
        asSelf: (fn) => service('scope').runAs({ user: seat.user }, fn),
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

it('takes it back from a block that was opened after the change', async () => {
  const seen = await asMember(({ strapi, change, list, asSelf }) =>
    strapi.db.transaction(async ({ rollback }) => {
      await change('add');
      return asSelf(async () => [await list(), await rollback().then(list)]);
    })
  );

  expect(seen).toEqual(['frontend,rival', 'frontend']);
});

it('takes it back at a rollback to the app’s savepoint', async () => {
  const seen = await asMember(({ strapi, change, list }) =>
    strapi.db.transaction(async ({ trx }) => {
      const savepoint = await trx.transaction();
      const within = await change('add').then(list);
      await savepoint.rollback();
      return [within, await list()];
    })
  );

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

  it.each([
    ['after', (within, begin) => within.then(begin)],
    ['side by side with', (_, begin) => begin()],
  ])('goes by what is committed, %s a read within it', async (_, order) => {
    const seen = await asMember(`async ({ strapi, change, list }) => {
      let begin;
      const beside = new Promise((resolve) => (begin = resolve)).then(list);
      return strapi.db.transaction(async ({ trx }) => {
        await change('add');
        const sleep = strapi.db.dialect.client === 'mysql' ? 'sleep' : 'pg_sleep';
        const slow = trx.raw('select ' + sleep + '(0.3)').then(() => undefined);
        const within = new Promise((resolve) => setTimeout(resolve, 50)).then(list);
        await new Promise((resolve) => setTimeout(resolve, 100));
        await (${order})(within, begin);
        return [await beside, await slow.then(() => within)];
      });
    }`);

    expect(seen).toEqual(['frontend', 'frontend,rival']);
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
