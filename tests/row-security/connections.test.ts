import { defineApp } from '../support/app';
import { createDatabase } from '../support/database';
import { behindPgBouncer, hasPgBouncer } from './pgbouncer';
import { describeOnPostgres, namesIn, twoTenants, walledApp } from './walled';

const [ACME, GLOBEX, ALL] = [['acme'], ['globex'], ['acme', 'globex']];

const PLACES = [
  ['on a pool of one connection', 1, false],
  ...(hasPgBouncer() ? [['behind PgBouncer in transaction mode', 4, true]] : []),
];

describeOnPostgres.each(PLACES)('%s', (_, max, isPooled) => {
  let app, database, pooler, world;

  beforeAll(async () => {
    database = await createDatabase();
    pooler = isPooled ? await behindPgBouncer(database) : undefined;
    const config = {
      ...(pooler ?? database).config,
      pool: { min: 0, max },
      acquireConnectionTimeout: 20_000,
    };
    app = await defineApp({ ...walledApp, database: { config } }).start();
    world = await twoTenants(app);
  });
  afterAll(async () => {
    await app?.stop();
    await pooler?.stop();
    await database.drop();
  });

  /** Runs `fn` as Acme's member, with `read(knex)` and `asGlobex(fn)`. */
  const asAcme = (fn) =>
    world.acme.run(
      (strapi, code, organization) => {
        const scope = strapi.plugin('multi-tenant').service('scope');
        return eval(code)({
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
        });
      },
      `(${fn})`,
      world.globex.documentId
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

  it('follows nested scopes within one transaction', async () => {
    const seen = await asAcme(({ knex, read, asGlobex, unscoped }) =>
      knex.transaction(async (trx) => [
        await read(trx),
        ...(await asGlobex(async () => [
          await read(trx),
          await unscoped(() => read(trx)),
          await read(trx),
        ])),
        await read(trx),
      ])
    );

    expect(seen).toEqual([ACME, GLOBEX, ALL, GLOBEX, ACME]);
  });

  it('keeps statements apart that are sent side by side', async () => {
    const seen = await asAcme(({ strapi, read, asGlobex, unscoped }) =>
      strapi.db.transaction(({ trx }) =>
        Promise.all([
          read(trx),
          asGlobex(() => read(trx)),
          strapi.db.query('api::note.note').count(),
          unscoped(() => read(trx)),
          read(trx),
        ])
      )
    );

    expect(seen).toEqual([ACME, GLOBEX, 1, ALL, ACME]);
  });

  it('is not undone, nor brought back, by a rollback to a savepoint', async () => {
    const seen = await asAcme(({ knex, read, unscoped }) =>
      knex.transaction(async (trx) => {
        const failing = (first) =>
          trx
            .transaction(async (inner) => {
              await first(inner);
              await inner.raw('select 1 / 0');
            })
            .catch(() => undefined);
        await failing(read);
        const afterWalled = await read(trx);
        await trx.raw('savepoint own');
        await unscoped(() => read(trx));
        await trx.raw('rollback to own');
        return [afterWalled, await unscoped(() => read(trx)), await read(trx)];
      })
    );

    expect(seen).toEqual([ACME, ALL, ACME]);
  });

  it('ends with a statement that fails or times out', async () => {
    const seen = await asAcme(async ({ knex, read }) => {
      const failure = (query) => query.catch((error) => error.code ?? error.name);
      return [
        await failure(knex.raw('select 1 / 0 from notes')),
        await failure(knex.raw('begin; update notes set locale = ?; commit', ['xx'])),
        await failure(knex.raw('select 1 / 0 from notes; begin')),
        await failure(knex.transaction((trx) => read(trx).then(() => trx.raw('nonsense')))),
        await failure(knex.raw('select pg_sleep(0.5) from notes').timeout(50)),
        await read(knex),
      ];
    });

    expect(seen).toEqual(['22012', '42601', '22012', '42601', 'KnexTimeoutError', ACME]);
  });

  it('holds for a stream, also one that fails or is left unread', async () => {
    const seen = await asAcme(async ({ strapi, knex, asGlobex }) => {
      const namesOf = async (stream) => (await stream.toArray()).map(({ name }) => name);
      const stream = (knex) => namesOf(knex('notes').stream());
      for await (const row of knex.raw('select generate_series(1, 5000) from notes').stream())
        if (row) break;
      return [
        await namesOf(knex.raw('select 1 / 0 from notes').stream()).catch(({ code }) => code),
        await stream(knex),
        await knex.transaction(async (trx) => [
          await asGlobex(() => stream(trx)),
          await stream(trx),
        ]),
        await namesOf(
          (
            await asGlobex(() => [strapi.db.queryBuilder('api::note.note').select('name').stream()])
          )[0]
        ),
      ];
    });

    expect(seen).toEqual(['22012', ACME, [GLOBEX, ACME], GLOBEX]);
  });

  it('holds on a connection that the app takes, with a transaction of its own making', async () => {
    const seen = await asAcme(async ({ knex }) => {
      const connection = await knex.client.acquireConnection();
      const read = async () =>
        (await connection.query(Object.create({ text: 'select name from notes' }))).rows.map(
          ({ name }) => name
        );
      try {
        await connection.query('/* job */ begin; select 1');
        await connection.query('update notes set name = $1', ['undone']);
        const within = await read();
        await connection.query('rollback');
        return [within, await read()];
      } finally {
        await knex.client.releaseConnection(connection);
      }
    });

    expect(seen).toEqual([['undone'], ACME]);
  });

  it('holds in the driver’s callbacks, and in the listeners of its streams', async () => {
    const seen = await asAcme(async ({ knex }) => {
      const connection = await knex.client.acquireConnection();
      const QueryStream = process.mainModule.require('pg-query-stream');
      const readWhen = (listen) =>
        new Promise((resolve) =>
          listen(() => connection.query('select name from notes', (_, { rows }) => resolve(rows)))
        );
      const seen = [
        await readWhen((read) =>
          connection.query('begin', () => connection.query('select 1', read))
        ),
        await readWhen((read) => connection.query(new QueryStream('select 1')).on('data', read)),
      ];
      await connection.query('rollback');
      await knex.client.releaseConnection(connection);
      return seen;
    });

    expect(seen).toEqual([[{ name: 'acme' }], [{ name: 'acme' }]]);
  });

  it('holds in the callbacks of a cursor and of a query object', async () => {
    const seen = await asAcme(({ onOwn, load }) =>
      onOwn(async (connection) => {
        const readWhen = (listen) =>
          new Promise((resolve) => listen(() => resolve(connection.query('table notes')))).then(
            ({ rows }) => rows.map(({ name }) => name)
          );
        const cursor = () => connection.query(new (load('pg-cursor'))('select 1'));
        const open = cursor();
        await open.read(1);
        return [
          await readWhen((read) => open.close(read)),
          await readWhen((read) => cursor().read(5, read)),
          await readWhen((read) => connection.query(new (load('pg').Query)('select 1', [], read))),
        ];
      })
    );

    expect(seen).toEqual([ACME, ACME, ACME]);
  });

  it('goes on after a cursor that is closed at once', async () => {
    const seen = await asAcme(({ onOwn, load }) =>
      onOwn(async (connection) => {
        const cursor = () => connection.query(new (load('pg-cursor'))('select name from notes'));
        await cursor().close();
        const hasty = cursor();
        return (await Promise.all([hasty.read(1), hasty.close()]))[0];
      })
    );

    expect(seen).toEqual([{ name: 'acme' }]);
  });

  it('calls a query object back once, when its write is committed or has failed', async () => {
    const seen = await asAcme(async ({ knex, onOwn, load, unscoped }) => {
      await unscoped(() =>
        knex.raw('create table seats (n int unique deferrable initially deferred)')
      );
      return onOwn(async (connection) => {
        const calls = [];
        for (const rows of ['(1), (1)', '(1)']) {
          const note = (error, result) => calls.push(error?.code ?? result.rowCount);
          connection.query(new (load('pg').Query)(`insert into seats values ${rows}`, [], note));
        }
        await connection.query('select 1');
        return calls;
      });
    });

    expect(seen).toEqual(['23505', 1]);
  });

  it('reports a value that the driver cannot send, and keeps the turns after it', async () => {
    const seen = await asAcme(async ({ knex, read, unscoped }) => {
      const bad = (knex) => knex.raw('select ?::jsonb', [{ id: 1n }]).catch(({ name }) => name);
      return [
        await bad(knex),
        await unscoped(() => bad(knex)),
        await knex.transaction((trx) =>
          Promise.all([bad(trx), unscoped(() => read(trx)), read(trx), unscoped(() => read(trx))])
        ),
      ];
    });

    expect(seen).toEqual(['TypeError', 'TypeError', ['TypeError', ALL, ACME, ALL]]);
  });

  it('leaves the end of a transaction to whoever began it, also after an error', async () => {
    const seen = await asAcme(({ onOwn, load }) =>
      onOwn(async (connection) => {
        const send = (query) => connection.query(query).catch((error) => error.code ?? 'timeout');
        const rename = `update notes set name = 'undone'`;
        const failures = [
          await send({ text: `begin; ${rename}; select pg_sleep(0.3)`, query_timeout: 50 }),
        ];
        await send('rollback');
        for (const text of ['begin; select 1 / 0', 'begin; insert into tags (id) values (1, 2)']) {
          failures.push(await send(text), await send(rename));
          await send('rollback');
        }
        await new Promise((done) => connection.query(new (load('pg').Query)('begin', [], done)));
        await send(rename);
        await send('rollback');
        return failures;
      })
    );

    expect(seen).toEqual(['timeout', '22012', '25P02', '42601', '25P02']);
  });

  it('refuses a text that goes on after ending its transaction', async () => {
    const seen = await asAcme(async ({ knex }) => [
      await knex.raw('select 1; commit; select name from notes').catch(({ message }) => message),
      (await knex.raw('begin; select name from notes; commit;'))[1].rows,
    ]);

    expect(seen).toEqual([expect.stringContaining('Send it by itself'), [{ name: 'acme' }]]);
  });

  it('reports why a connection was lost, and goes on with another', async () => {
    const lost = asAcme(({ knex }) =>
      knex.raw('select pg_sleep(20) as doomed from notes').catch(({ code }) => code)
    );
    const end = `select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and query like 'select pg_sleep(20) as doomed%'`;
    await database.use(async (db) => {
      while ((await db.raw(end)).rowCount === 0) await db.raw('select pg_sleep(0.05)');
    });

    expect(await lost).toBe('57P01');
  });

  it('commits a statement that was sent and not awaited', async () => {
    const seen = await asAcme(async ({ knex, asGlobex, unscoped }) => {
      await knex.transaction(async (trx) => {
        void asGlobex(() => trx('notes').update({ locale: 'xx' }));
        await new Promise((resolve) => setImmediate(resolve));
      });
      return unscoped(() =>
        knex('notes').where({ locale: 'xx' }).update({ locale: null }).returning('name')
      );
    });

    expect(seen).toEqual([{ name: 'globex' }]);
  });

  it('gives each of many interleaved callers their own rows', async () => {
    const callers = [
      [world.acme, ACME],
      [world.rival, GLOBEX],
      [app.visitor, []],
      [app, ALL],
    ];
    const turns = Array.from({ length: 80 }, (_, turn) => callers[turn % 4]);
    const inTransaction = (strapi) =>
      strapi.db.connection.transaction((trx) => trx('notes').orderBy('name').pluck('name'));

    const seen = await Promise.all(
      turns.map(([who], turn) => (turn % 3 ? namesIn(who, 'notes') : who.run(inTransaction)))
    );

    expect(seen).toEqual(turns.map(([, expected]) => expected));
  });
});
