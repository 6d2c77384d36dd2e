import { defineApp } from '../support/app';
import { createDatabase } from '../support/database';
import { namesIn, rowSecurityApp, twoTenants } from './app';
import { behindPgBouncer, hasPgBouncer } from './pgbouncer';

export const [ACME, GLOBEX, ALL] = [['acme'], ['globex'], ['acme', 'globex']];

export const PLACES = [
  ['on a pool of one connection', 1, false],
  ...(hasPgBouncer() ? [['behind PgBouncer in transaction mode', 4, true]] : []),
];

/** An app with row security in one of the places. After each test, no connection may have kept a caller's setting. */
export function usePlace(max, isPooled) {
  let app, database, pooler, world;

  beforeAll(async () => {
    database = await createDatabase();
    pooler = isPooled ? await behindPgBouncer(database) : undefined;
    const config = {
      ...(pooler ?? database).config,
      pool: { min: 0, max },
      acquireConnectionTimeout: 20_000,
    };
    app = await defineApp({ ...rowSecurityApp, database: { config } }).start();
    world = await twoTenants(app);
  });
  afterAll(async () => {
    await app?.stop();
    await pooler?.stop();
    await database.drop();
  });

  /** Runs `fn` as Acme's member, with `read(knex)` and `asGlobex(fn)`. */
  const asAcme = (fn, argument = null) =>
    world.acme.run(
      (strapi, code, organization, argument) => {
        const scope = strapi.plugin('multi-tenant').service('scope');
        return eval(code)(
          {
            strapi,
            knex: strapi.db.connection,
            read: (knex) => knex('notes').orderBy('name').pluck('name'),
            asGlobex: (fn) => scope.runAs({ organization }, fn),
            unscoped: scope.runUnscoped,
            load: (name) => process.mainModule.require(name),
            async onOwn(use) {
              const { client } = strapi.db.connection;
              const connection = await client.acquireConnection();
              return use(connection).finally(() => client.releaseConnection(connection));
            },
          },
          argument
        );
      },
      `(${fn})`,
      world.globex.documentId,
      argument
    );

  afterEach(async () => {
    expect([await namesIn(world.rival, 'notes'), await namesIn(app, 'notes')]).toEqual([
      GLOBEX,
      ALL,
    ]);
    // Another client of the same server connections, which knows nothing of the plugin.
    const left = `select current_user = session_user as plain, current_setting('tenancy.organizations', true) as ids`;
    const rows = pooler
      ? await pooler.onEveryConnection(left)
      : await app.run(async (strapi, left) => (await strapi.db.connection.raw(left)).rows, left);
    for (const { plain, ids } of rows) expect([plain, ids || '']).toEqual([true, '']);
  });

  return { asAcme, started: () => ({ app, database, world }) };
}
