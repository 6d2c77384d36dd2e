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
