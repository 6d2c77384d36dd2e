import { ACME, PLACES, usePlace } from './places';
import { describeOnPostgres } from './walled';

// For code that takes a connection from knex and speaks to the driver itself.

describeOnPostgres.each(PLACES)('%s', (_, max, isPooled) => {
  const { asAcme } = usePlace(max, isPooled);

  it('holds on a connection that the app takes, with a transaction of its own making', async () => {
    const seen = await asAcme(({ onOwn }) =>
      onOwn(async (connection) => {
        const read = async () =>
          (await connection.query(Object.create({ text: 'select name from notes' }))).rows.map(
            ({ name }) => name
          );
        await connection.query('/* job */ begin; select 1');
        await connection.query('update notes set name = $1', ['undone']);
        const within = await read();
        await connection.query('rollback');
        return [within, await read()];
      })
    );

    expect(seen).toEqual([['undone'], ACME]);
  });

  it('holds in the driver’s callbacks, and in the listeners of its streams', async () => {
    const seen = await asAcme(({ onOwn, load }) =>
      onOwn(async (connection) => {
        const QueryStream = load('pg-query-stream');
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
        return seen;
      })
    );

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
});
