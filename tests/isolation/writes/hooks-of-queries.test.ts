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

  it.each(['create', 'createMany', 'update', 'updateMany', 'delete', 'deleteMany'])(
    'runs once and outside any transaction in %s, and so do the hooks of its reads',
    async (method) => {
      const { frontend } = await app.acme();
      const { id } = await frontend.create('notes', { name: 'old' });

      const runs = await frontend.run(
        async ({ db }, method, id) => {
          const runs = [];
          const stop = db.lifecycles.subscribe(({ action, model }) => {
            if (model.uid === 'api::note.note') runs.push([action, db.inTransaction()]);
          });
          const data = method === 'createMany' ? [{ name: 'new' }] : { name: 'new' };
          await db.query('api::note.note')[method]({ where: { id }, data }).finally(stop);
          return runs;
        },
        method,
        id
      );

      const name = method[0].toUpperCase() + method.slice(1);
      const reads = method.endsWith('Many') ? [] : ['beforeFindOne', 'afterFindOne'];
      expect(runs).toEqual(
        [`before${name}`, ...reads, `after${name}`].map((action) => [action, false])
      );
    }
  );

  it('leaves the row stored, with its owner, if it throws after the write', async () => {
    const { frontend, backend } = await app.acme();

    const message = await frontend.run(({ db }) => {
      globalThis.hooks = { 'note.afterCreate': () => Promise.reject(new Error('No')) };
      return db
        .query('api::note.note')
        .create({ data: { name: 'kept' } })
        .catch(({ message }) => message);
    });

    expect([message, names(await frontend.read('notes')), await backend.read('notes')]).toEqual([
      'No',
      ['kept'],
      [],
    ]);
  });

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
