import { scoped } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';

const app = useSharedApp(scoped);

/** Closes the idle connections, so that the next query opens one. SQLite has no sockets. */
async function reconnect(strapi) {
  const { pool, dialect } = strapi.db.connection.client;
  if (dialect !== 'sqlite3')
    for (const { resource } of pool.free) resource.__knex__disposed = 'Closed by a test.';
  await strapi.db.connection.raw('select 1');
}

function callerOfListeners(strapi, inTransaction) {
  const listen = (knex) =>
    new Promise((resolve, reject) => {
      const scope = strapi.plugin('multi-tenant').service('scope');
      let caller;
      knex('projects')
        .limit(1)
        .stream()
        .on('data', () => (caller = scope.current()))
        .on('end', () => resolve([caller]))
        .on('error', reject);
    });
  const { connection } = strapi.db;
  return (inTransaction ? connection.transaction(listen) : listen(connection))
    .then(([caller]) => caller)
    .then(({ caller }) => caller);
}

it.each([false, true])(
  'runs the listeners of a knex stream as its caller, whoever opened the connection (in a transaction: %s)',
  async (inTransaction) => {
    const { frontend, rival } = await app.acme();
    await frontend.create('projects', { name: 'Own' });
    await rival.run(reconnect);

    expect(await frontend.run(callerOfListeners, inTransaction)).toEqual({
      kind: 'user',
      id: frontend.id,
    });
    expect(await app.run(callerOfListeners, inTransaction)).toEqual({ kind: 'system' });
  }
);

describe('a knex stream that waits for the last connection', () => {
  /** Runs `fn` with all of the pool's connections taken but one. */
  const withOneConnection = (fn) =>
    app.run(async (strapi, code) => {
      const { client } = strapi.db.connection;
      const taken = await Promise.all(
        Array.from({ length: client.pool.max - 1 }, () => client.acquireConnection())
      );
      return eval(code)(strapi.db.connection).finally(() =>
        Promise.all(taken.map((connection) => client.releaseConnection(connection)))
      );
    }, `(${fn})`);

  it('gives it back once, so that no two transactions share it', async () => {
    const openAtOnce = await withOneConnection(async (knex) => {
      let open = 0;
      const transact = () =>
        knex.transaction(async () => {
          const seen = ++open;
          await new Promise((resolve) => setTimeout(resolve, 50));
          open -= 1;
          return seen;
        });
      const streamed = knex.raw('select 1').stream().toArray();
      return (await Promise.all([streamed, transact(), transact()])).slice(1);
    });

    expect(openAtOnce).toEqual([1, 1]);
  });

  it('can be dropped meanwhile', async () => {
    const row = await withOneConnection(async (knex) => {
      await knex.transaction(
        () => new Promise((resolve) => knex('projects').stream().destroy().on('close', resolve))
      );
      return knex.first(knex.raw(`'free' as state`));
    });

    expect(row).toEqual({ state: 'free' });
  });
});
