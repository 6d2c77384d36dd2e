import { names } from '../../support/client';
import { app, logs } from '../host-app.setup';

describe('a write that fails in the app’s transaction', () => {
  it.each(['documents', 'db.query', 'knex'])(
    'leaves those beside it through %s alone',
    async (api) => {
      const { frontend } = await app.acme();

      const outcomes = await frontend.run(
        (strapi, api) =>
          strapi.db.transaction(async ({ trx }) => {
            const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
            const log = {
              documents: (data) => strapi.documents('api::log.log').create({ data }),
              'db.query': (data) => strapi.db.query('api::log.log').create({ data }),
              knex: (data) => trx('logs').insert(data),
            }[api];
            globalThis.hooks = {
              'note.afterCreate': ({ result }) =>
                result.name === 'failing' && pause(60).then(() => Promise.reject(new Error('No'))),
            };
            const notes = [{ name: 'invalid', rank: 10 }, { name: 'failing' }, { name: 'kept' }];
            const settled = await Promise.allSettled([
              ...notes.map((data) => strapi.documents('api::note.note').create({ data })),
              ...[0, 20, 50].map((ms) => pause(ms).then(() => log({ name: `after ${ms}` }))),
            ]);
            return settled.map(({ status }) => status === 'fulfilled');
          }),
        api
      );

      expect(outcomes).toEqual([false, false, true, true, true, true]);
      expect(await logs()).toEqual(['after 0', 'after 20', 'after 50']);
      expect(names(await frontend.read('notes'))).toEqual(['kept']);
    }
  );
});

it.each(['throwing', 'rollback()'])(
  'stores none of the writes under way in a transaction ended by %s',
  async (how) => {
    const { frontend } = await app.acme();

    await frontend.run(async (strapi, how) => {
      let writes;
      await strapi.db
        .transaction(async ({ rollback }) => {
          writes = [
            strapi.documents('api::note.note').create({ data: { name: 'a' } }),
            strapi.db.query('api::note.note').create({ data: { name: 'b' } }),
          ];
          await (how === 'throwing' ? Promise.reject(new Error('No')) : rollback());
        })
        .catch(() => undefined);
      await Promise.allSettled(writes);
    }, how);

    expect(await frontend.read('notes')).toEqual([]);
  }
);

it('reports no success where a hook has rolled the whole write back', async () => {
  const { frontend } = await app.acme();

  const message = await frontend.run(({ db, documents }) => {
    globalThis.hooks = {
      'note.afterCreate': async () => (await db.transaction()).get().rollback(),
    };
    return documents('api::note.note')
      .create({ data: {} })
      .catch(({ message }) => message);
  });

  expect(message).toMatch(/hook ended the transaction/);
});

it.each(['log', 'note'])(
  'lets a hook await a listener that a request added, which creates a %s',
  async (type) => {
    const { frontend } = await app.acme();

    const heard = await frontend.run(async ({ db, documents, eventHub }, type) => {
      const created = documents(`api::${type}.${type}`);
      const stop = eventHub.on('noted', () => created.create({ data: { name: 'heard' } }));
      globalThis.hooks = {
        'note.afterCreate': ({ result }) => result.name !== 'heard' && eventHub.emit('noted'),
      };
      await db.transaction(() => documents('api::note.note').create({ data: {} })).finally(stop);
      return created.count({ filters: { name: 'heard' } });
    }, type);

    expect(heard).toBe(1);
  }
);

it('publishes no locale if one of them is refused', async () => {
  const { frontend } = await app.acme();
  const { documentId } = await frontend.create('products', { name: 'en' }, { status: 'draft' });
  await frontend.update(
    `products/${documentId}`,
    { name: 'fr' },
    { status: 'draft', locale: 'fr' }
  );

  const published = await frontend.run(async (strapi, documentId) => {
    const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    globalThis.hooks = {
      'product.beforeCreate': ({ params }) =>
        params.data.name === 'en' ? Promise.reject(new Error('No')) : pause(30),
    };
    const products = strapi.documents('api::product.product');
    await products.publish({ documentId, locale: '*' }).catch(() => pause(100));
    return products.findMany({ status: 'published', locale: '*' });
  }, documentId);

  expect(published).toEqual([]);
});

describe('createMany', () => {
  it('shows its rows to afterCreateMany, and to no other tenant', async () => {
    const { frontend, backend } = await app.acme();

    const seen = await frontend.run(async (strapi) => {
      const notes = strapi.db.query('api::note.note');
      let seen;
      globalThis.hooks = { 'note.afterCreateMany': async () => (seen = await notes.findMany()) };
      await notes.createMany({ data: [{ name: 'a' }, { name: 'b' }] });
      return seen;
    });

    expect([names(seen), await backend.read('notes')]).toEqual([['a', 'b'], []]);
  });

  it('places the rows as beforeCreateMany left them', async () => {
    const { head, backend } = await app.acme();

    await head.run(async (strapi, userGroup) => {
      globalThis.hooks = {
        'note.beforeCreateMany': ({ params }) =>
          (params.data = [{ name: 'added', userGroup }, ...params.data]),
      };
      await strapi.db.query('api::note.note').createMany({ data: [{ name: 'sent' }] });
    }, backend.group.id);

    expect(names(await backend.read('notes'))).toEqual(['added']);
    expect(names(await head.read('notes'))).toEqual(['added', 'sent']);
  });
});
