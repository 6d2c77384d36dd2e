import { names } from '../../support/client';
import { CLIENT } from '../../support/database';
import { app, logs } from '../host-app.setup';

describe('a hook of db.query, which plain Strapi runs outside any transaction', () => {
  /** Runs `hook(strapi, event)` after a note is created, and gives its result. */
  const inHook = async (hook) => {
    const { frontend } = await app.acme();
    const result = await frontend.run(async (strapi, code) => {
      let result;
      globalThis.hooks = {
        'note.afterCreate': async (event) => (result = await eval(code)(strapi, event)),
      };
      await strapi.db.query('api::note.note').create({ data: { name: 'outer' } });
      return result;
    }, String(hook));
    expect(names(await frontend.read('notes'))).toEqual(['outer']);
    return result;
  };

  it('finds its row with knex', async () => {
    const found = await inHook((strapi, { result: { id } }) =>
      strapi.db.connection('notes').where({ id }).pluck('name')
    );

    expect(found).toEqual(['outer']);
  });

  it('can catch a failed statement and go on', async () => {
    await inHook(async ({ db }) => {
      await db.connection.raw('select nothing from nowhere').catch(() => undefined);
      await db
        .query('api::log.log')
        .findOne({ where: { id: 'no number' } })
        .catch(() => undefined);
      const { id } = await db.query('api::log.log').create({ data: { name: 'first' } });
      await db
        .query('api::log.log')
        .create({ data: { id, name: 'twin' } })
        .catch(() => undefined);
      await db.connection('logs').insert({ name: 'second' });
    });

    expect(await logs()).toEqual(['first', 'second']);
  });

  it('can roll a transaction of its own back', async () => {
    await inHook(async ({ db }) => {
      const log = (name) => db.query('api::log.log').create({ data: { name } });
      const fail = () => Promise.reject(new Error('No'));
      await db.transaction(() => log('thrown').then(fail)).catch(() => undefined);
      await db.transaction(({ rollback }) => log('taken back').then(rollback));
      await db.connection
        .transaction((trx) => trx('logs').insert({ name: 'knex' }).then(fail))
        .catch(() => undefined);
      await db.transaction(() => log('kept'));
    });

    expect(await logs()).toEqual(['kept']);
  });

  it('can roll back a transaction without a callback, which holds what was given to it', async () => {
    await inHook(async ({ db }) => {
      const steps = {
        committed: (trx) => db.connection('logs').transacting(trx).insert({ name: 'committed' }),
        undone: (trx) => trx('logs').insert({ name: 'undone' }),
        failed: (trx) => trx.raw('select nothing from nowhere').catch(() => undefined),
        apart: () => db.query('api::log.log').create({ data: { name: 'apart' } }),
      };
      for (const [name, step] of Object.entries(steps)) {
        const { get, commit, rollback } = await db.transaction();
        await step(get());
        await db.query('api::log.log').count();
        await (name === 'committed' ? commit : rollback)();
      }
    });

    expect(await logs()).toEqual(['apart', 'committed']);
  });

  it('goes on outside its transaction, once it has ended that', async () => {
    await inHook(async ({ db }) => {
      const log = (name) => db.query('api::log.log').create({ data: { name } });
      await db.transaction(async ({ rollback }) => {
        await log('undone');
        await rollback();
        await log('after rollback');
      });
      const failing = db.transaction(async ({ commit }) => {
        await log('committed');
        await commit();
        throw new Error('No');
      });
      await failing.catch(({ message }) => log(message));
    });

    expect(await logs()).toEqual(['No', 'after rollback', 'committed']);
  });

  it('can give a transaction without a callback to a query builder', async () => {
    await inHook(async ({ db }) => {
      for (const name of ['commit', 'rollback']) {
        const handle = await db.transaction();
        await db.queryBuilder('api::log.log').insert({ name }).transacting(handle.get()).execute();
        await handle[name]();
      }
    });

    expect(await logs()).toEqual(['commit']);
  });

  it('can note a failure before it rolls back a transaction without a callback', async () => {
    await inHook(async ({ db }) => {
      const { get, rollback } = await db.transaction();
      await get()
        .raw('select nothing from nowhere')
        .catch(() => db.query('api::log.log').create({ data: { name: 'noted' } }));
      await rollback();
    });

    expect(await logs()).toEqual(['noted']);
  });

  it('can query while a knex transaction without a callback is open', async () => {
    const completed = await inHook(async ({ db }) => {
      const committed = await db.connection.transaction();
      await db.connection('logs').transacting(committed).insert({ name: 'committed' });
      await db.query('api::log.log').create({ data: { name: 'beside' } });
      await committed.commit();
      const undone = await db.connection.transaction();
      await undone('logs').insert({ name: 'undone' });
      await db.query('api::log.log').count();
      const before = undone.isCompleted();
      await undone.rollback();
      await undone.executionPromise;
      return [before, undone.isCompleted()];
    });

    expect([completed, await logs()]).toEqual([
      [false, true],
      ['beside', 'committed'],
    ]);
  });

  it('can borrow the write’s transaction, and never end it', async () => {
    const holds = await inHook(async ({ db }) => {
      const { config } = db.connection.client;
      const { acquireConnectionTimeout } = config;
      // A write that waited for its end would outlast the test.
      config.acquireConnectionTimeout = 600_000;
      const borrowed = await db.transaction();
      Object.assign(config, { acquireConnectionTimeout });
      await borrowed.get()('logs').insert({ name: 'borrowed' });
      return db.inTransaction();
    });

    expect([holds, await logs()]).toEqual([true, ['borrowed']]);
  });

  it('need not await a transaction without a callback', async () => {
    await inHook(({ db }) => {
      const later = async (name, opening) => {
        const handle = await opening;
        await new Promise((resolve) => setTimeout(resolve, name.length * 20));
        await db.query('api::log.log').count();
        await (handle.get?.() ?? handle)('logs').insert({ name });
        await handle.commit();
      };
      globalThis.late = Promise.allSettled([
        later('knex', db.connection.transaction()),
        later('strapi', db.transaction()),
      ]);
    });
    await app.run(() => globalThis.late);

    expect(await logs()).toEqual(['knex', 'strapi']);
  });

  (CLIENT === 'postgres' ? it : it.skip)('keeps no lock for each row that it creates', async () => {
    const locks = await inHook(async ({ db }) => {
      for (let row = 0; row < 30; row += 1) await db.query('api::log.log').create({ data: {} });
      const own = "pid = pg_backend_pid() and locktype = 'transactionid'";
      return db.connection('pg_locks').whereRaw(own).pluck('pid');
    });

    expect(locks.length).toBeLessThan(10);
  });

  it.each(['a write', 'another'])('fails if it rolls one back beside %s', async (beside) => {
    const { frontend } = await app.acme();

    const message = await frontend.run(({ db }, beside) => {
      const write = async (name) => {
        const handle = await db.transaction();
        await handle.get()('logs').insert({ name });
        return handle;
      };
      globalThis.hooks = {
        async 'note.afterCreate'() {
          const { rollback } = await write('undone');
          if (beside === 'another') await (await write('beside')).commit();
          else await db.query('api::log.log').create({ data: { name: 'beside' } });
          await rollback().catch(() => undefined);
        },
      };
      const creating = db.query('api::note.note').create({ data: {} });
      return creating.catch(({ message }) => message);
    }, beside);

    expect(message).toMatch(/use strapi.db.transaction\(callback\)/);
    expect([await logs(), await frontend.read('notes')]).toEqual([[], []]);
  });

  it('keeps the writes beside a knex transaction that fails, and is told of its own rollback', async () => {
    const told = await inHook(async ({ db }) => {
      const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
      let told = false;
      await Promise.allSettled([
        db.connection.transaction(() => pause(40).then(() => Promise.reject(new Error('No')))),
        pause(15).then(() => db.query('api::log.log').create({ data: { name: 'beside' } })),
        db.transaction(({ onRollback, rollback }) => rollback(onRollback(() => (told = true)))),
      ]);
      return told;
    });

    expect([told, await logs()]).toEqual([true, ['beside']]);
  });

  // PostgreSQL's streams need a further package.
  (CLIENT === 'postgres' ? it.skip : it)('can stream with knex', async () => {
    const rows = await inHook(({ db }, { result: { id } }) =>
      db.connection('notes').where({ id }).select('name').stream().toArray()
    );

    expect(rows).toEqual([{ name: 'outer' }]);
  });

  it('can use knex on an uploaded file', async () => {
    const { frontend } = await app.acme();
    await app.run((strapi) => {
      globalThis.hooks = {
        'file.afterCreate': ({ result: { id } }) =>
          strapi.db.connection('files').where({ id }).update({ caption: 'Scanned' }),
      };
    });

    const [{ id }] = (await frontend.upload('scan.txt')).body;

    expect((await frontend.get(`upload/files/${id}`)).body.caption).toBe('Scanned');
  });
});
