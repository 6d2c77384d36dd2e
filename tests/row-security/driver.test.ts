import { describeOnPostgres } from './app';
import { ACME, ALL, PLACES, usePlace } from './places';

// For code that takes a connection from knex and speaks to the driver itself.

const REFUSED = expect.stringMatching(/straight to the driver.*knex\.raw.*runUnscoped/);

describeOnPostgres.each(PLACES)('%s', (_, max, isPooled) => {
  const { asAcme } = usePlace(max, isPooled);

  it('refuses a tenant’s queries, callbacks, cursors and streams', async () => {
    const seen = await asAcme(({ onOwn, load }) =>
      onOwn((connection) => {
        const text = 'select name from notes';
        const ways = [
          [text],
          [{ text }, () => undefined],
          [new (load('pg').Query)(text)],
          [new (load('pg-cursor'))(text)],
          [new (load('pg-query-stream'))(text)],
        ];
        const send = async (args) => connection.query(...args);
        return Promise.all(ways.map((args) => send(args).catch(({ message }) => message)));
      })
    );

    expect(seen).toEqual(Array(5).fill(REFUSED));
  });

  it('refuses them on a transaction’s connection, and on one from the pool itself', async () => {
    const seen = await asAcme(async ({ knex, read, unscoped }) => {
      const send = async (connection) => connection.query('table notes');
      const refusal = (connection) => send(connection).catch(({ message }) => message);
      const { pool } = knex.client;
      const pooled = await pool.acquire().promise;
      return [
        await refusal(pooled).finally(() => pool.release(pooled)),
        ...(await knex.transaction(async (trx) => {
          const connection = await trx.client.acquireConnection();
          const first = await refusal(connection);
          await read(trx);
          // The platform would get only the tenant's rows here.
          return [first, await unscoped(() => refusal(connection))];
        })),
      ];
    });

    expect(seen).toEqual([REFUSED, REFUSED, REFUSED]);
  });

  it('leaves the driver to the platform', async () => {
    const seen = await asAcme(({ onOwn, unscoped }) =>
      unscoped(() =>
        onOwn(async (connection) => {
          const { rows } = await connection.query('select name from notes order by name');
          return rows.map(({ name }) => name);
        })
      )
    );

    expect(seen).toEqual(ALL);
  });

  it.each(['begin', '/* job */ begin'])(
    'applies to knex on that connection, in a transaction that the app opens with %j',
    async (begin) => {
      const seen = await asAcme(
        ({ knex, onOwn }, begin) =>
          onOwn(async (connection) => {
            const send = (...sql) => knex.raw(...sql).connection(connection);
            const read = () => knex('notes').pluck('name').connection(connection);
            await send(begin);
            await send('update notes set name = ?', ['undone']);
            const within = await read();
            await send('rollback');
            return [within, await read()];
          }),
        begin
      );

      expect(seen).toEqual([['undone'], ACME]);
    }
  );

  it('reports a write whose commit fails', async () => {
    const seen = await asAcme(async ({ knex, unscoped }) => {
      await unscoped(() =>
        knex.raw('create table seats (n int unique deferrable initially deferred)')
      );
      const add = (rows) => knex.raw(`insert into seats values ${rows}`);
      return [await add('(1), (1)').catch(({ code }) => code), (await add('(1)')).rowCount];
    });

    expect(seen).toEqual(['23505', 1]);
  });
});
