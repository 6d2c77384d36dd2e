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

/** What code reads for each row of a knex stream: names, or the message of its error. */
async function readForRow(strapi, way, inTransaction) {
  const { AsyncResource } = process.mainModule.require('node:async_hooks');
  const namesIn = (uid) =>
    strapi.db
      .query(uid)
      .findMany()
      .then(
        (rows) => rows.map(({ name, email }) => name ?? email).join(),
        ({ details, message }) => `${details.code} ${message}`
      );
  const read = () =>
    Promise.all(
      [
        'api::project.project',
        'plugin::multi-tenant.user-group',
        'plugin::multi-tenant.organization',
        'plugin::users-permissions.user',
      ].map(namesIn)
    );
  // The reads are not awaited in the transaction, because SQLite has only that one connection.
  async function stream(knex) {
    const rows = knex('projects').limit(1).stream();
    let reading;
    const listener = () => void (reading = read());
    if (way === 'for await')
      await (async () => {
        for await (const row of rows) listener(row);
      })();
    else {
      rows.on('data', way === 'bound' ? AsyncResource.bind(listener) : listener);
      await new Promise((resolve, reject) => rows.on('end', resolve).on('error', reject));
    }
    return { reading };
  }
  const { connection } = strapi.db;
  return (await (inTransaction ? connection.transaction(stream) : stream(connection))).reading;
}

describe.each([false, true])('a knex stream (in a transaction: %s)', (inTransaction) => {
  let frontend;
  let own;

  beforeAll(async () => {
    const world = await app.acme();
    frontend = world.frontend;
    await frontend.create('projects', { name: 'Own' });
    await world.rival.create('projects', { name: 'Foreign' });
    await world.rival.run(reconnect);
    own = [
      'Own',
      frontend.group.name,
      world.organization.name,
      expect.not.stringContaining(world.rival.email),
    ];
  });

  it.each(['for await', 'bound'])(
    'keeps its caller when it is read in the way "%s"',
    async (way) => {
      expect(await frontend.run(readForRow, way, inTransaction)).toEqual(own);
    }
  );

  it('never runs a listener unscoped, or as the tenant who opened the connection', async () => {
    const hasSockets = await app.run((strapi) => strapi.db.dialect.client !== 'sqlite');
    const refused = Array(4).fill(expect.stringMatching(/^SCOPE_REQUIRED .*for await/));

    expect(await frontend.run(readForRow, 'listener', inTransaction)).toEqual(
      hasSockets ? refused : own
    );
  });
});
