import { defineApp } from '../support/app';
import { createDatabase } from '../support/database';
import { describeOnPostgres, namesIn, rowSecurityApp, twoTenants } from './app';

async function resolveOrganization(ctx) {
  await new Promise((resolve) => setTimeout(resolve, 20));
  await globalThis.strapi.db.connection('tags').first();
  if (ctx.get('X-Broken')) throw new Error('The directory is down.');
}

describeOnPostgres('a stream that is a request’s first SQL, on a pool of one connection', () => {
  let app, database, world;

  beforeAll(async () => {
    database = await createDatabase();
    const config = {
      ...database.config,
      pool: { min: 0, max: 1 },
      acquireConnectionTimeout: 10_000,
    };
    app = await defineApp({
      ...rowSecurityApp,
      config: { ...rowSecurityApp.config, resolveOrganization },
      database: { config },
    }).start();
    world = await twoTenants(app);
  });
  afterAll(async () => {
    await app?.stop();
    await database.drop();
  });
  afterEach(async () => expect(await namesIn(world.rival, 'notes')).toEqual(['globex']));

  it('leaves the connection to the app’s function that names the organization', async () => {
    const rows = await world.acme.run((strapi) =>
      strapi.db.connection('notes').select('name').stream().toArray()
    );

    expect(rows).toEqual([{ name: 'acme' }]);
  });

  it('can be dropped at once, as for HEAD, or while it waits for the connection', async () => {
    const rows = await world.acme.run(async (strapi) => {
      const knex = strapi.db.connection;
      const drop = () =>
        new Promise((resolve) => knex('notes').stream().destroy().on('close', resolve));
      await drop();
      await knex.transaction(async (trx) => {
        await trx('notes');
        await drop();
      });
      return knex('notes').select('name');
    });

    expect(rows).toEqual([{ name: 'acme' }]);
  });

  it('refuses the SQL of its listeners, which have no caller', async () => {
    const reason = await world.acme.run((strapi) => {
      const knex = strapi.db.connection;
      return new Promise((resolve) =>
        knex('notes')
          .stream()
          .on('data', () => knex('notes').then(resolve, ({ message }) => resolve(message)))
      );
    });

    expect(reason).toMatch(/rowSecurity.*for await/);
  });

  it('fails with the reason if the caller cannot be loaded', async () => {
    const reason = await world.acme.run((strapi) => {
      strapi.requestContext.get().request.headers['x-broken'] = 'yes';
      return strapi.db
        .connection('notes')
        .stream()
        .toArray()
        .catch(({ message }) => message);
    });

    expect(reason).toBe('The directory is down.');
  });
});
