import { describeOnPostgres, namesIn } from './app';
import { ACME, ALL, GLOBEX, PLACES, usePlace } from './places';

describeOnPostgres.each(PLACES)('%s', (_, max, isPooled) => {
  const { asAcme, started } = usePlace(max, isPooled);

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
        const afterSavepoint = await read(trx);
        await trx.raw('savepoint own');
        await unscoped(() => read(trx));
        await trx.raw('rollback to own');
        return [afterSavepoint, await unscoped(() => read(trx)), await read(trx)];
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
        await failure(knex.raw('select pg_sleep(5) from notes').timeout(50, { cancel: true })),
        await failure(knex.transaction((trx) => read(trx).then(() => trx.raw('nonsense')))),
        await failure(knex.raw('select pg_sleep(0.5) from notes').timeout(50)),
        await read(knex),
      ];
    });

    expect(seen).toEqual(['22012', '42601', 'KnexTimeoutError', '42601', 'KnexTimeoutError', ACME]);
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

  it('refuses a text of several statements, and runs none of them', async () => {
    const seen = await asAcme(async ({ knex, read, unscoped }) => {
      const refusal = (query) => query.catch(({ message }) => message);
      const text = `update notes set name = 'x'; commit; select name from notes`;
      return [
        await refusal(knex.raw(text)),
        await refusal(knex.transaction((trx) => trx.raw(text))),
        await refusal(
          knex.transaction(async (trx) => {
            await trx.raw('select 1 / 0').catch(() => undefined);
            return trx.raw('rollback; select name from notes');
          })
        ),
        await read(knex),
        (await knex.raw(`select '; commit; ' as text; -- done`)).rows,
        (await unscoped(() => knex.raw('select 1; select 2'))).length,
      ];
    });

    const refused = expect.stringContaining('Send each by itself');
    expect(seen).toEqual([refused, refused, refused, ACME, [{ text: '; commit; ' }], 2]);
  });

  it.each(['commit', '/* job */ commit and chain', 'rollback and chain', 'reset role'])(
    'still applies after %j in a transaction',
    async (text) => {
      const seen = await started().world.acme.run(
        (strapi, text) =>
          strapi.db.connection.transaction(async (trx) => {
            await trx('notes');
            await trx.raw(text);
            return trx('notes').pluck('name');
          }),
        text
      );

      expect(seen).toEqual(ACME);
    }
  );

  it('applies to a copy of knex with parameters of its own', async () => {
    const seen = await asAcme(async ({ knex, read }) => {
      const copy = knex.withUserParams({ job: 1 });
      return [await read(copy), await copy.transaction(read)];
    });

    expect(seen).toEqual([ACME, ACME]);
  });

  it('reports why a connection was lost, and goes on with another', async () => {
    const { database } = started();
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
    const { app, world } = started();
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
