import { describeOnPostgres } from './app';
import { ACME, GLOBEX, usePlace } from './places';

describeOnPostgres('a caller’s first SQL, beside Strapi’s transaction', () => {
  const { asAcme, started } = usePlace(3, false);

  it('does not wait for a stream of that transaction', async () => {
    const seen = await asAcme(({ strapi, knex, read, asGlobex }) =>
      strapi.db.transaction(async ({ trx }) => {
        for await (const row of trx.raw('select generate_series(1, 5000)').stream())
          if (row)
            return [
              await asGlobex(() => read(knex)),
              await asGlobex(() => knex.transaction(read)),
              await asGlobex(() => knex('notes').select('name').stream().toArray()),
            ];
      })
    );

    expect(seen).toEqual([GLOBEX, GLOBEX, [{ name: 'globex' }]]);
  });

  it('does not fail with that transaction', async () => {
    const seen = await asAcme(({ strapi, knex, read, asGlobex, unscoped }) =>
      strapi.db.transaction(async ({ trx }) => {
        await unscoped(() => trx.raw('select 1 / 0')).catch(() => undefined);
        return [await read(knex), await asGlobex(() => knex.transaction(read))];
      })
    );

    expect(seen).toEqual([ACME, GLOBEX]);
  });

  it('does not either for an editor, whose roles are read through Strapi', async () => {
    const { app, world } = started();
    const editor = await app.admin({ group: world.acme.group });

    const seen = await app.run(
      (strapi, adminUser) =>
        strapi.db.transaction(async ({ trx }) => {
          await trx.raw('select 1 / 0').catch(() => undefined);
          const scope = strapi.plugin('multi-tenant').service('scope');
          return scope.runAs({ adminUser }, () => strapi.db.connection('notes').pluck('name'));
        }),
      editor.id
    );

    expect(seen).toEqual(ACME);
  });

  it('works in what is left over from a transaction that has ended', async () => {
    const seen = await asAcme(async ({ strapi, knex, read }) => {
      let later, end;
      const ended = new Promise((resolve) => (end = resolve));
      await strapi.db.transaction(() =>
        strapi.db.transaction(() => void (later = ended.then(() => read(knex))))
      );
      end();
      return later;
    });

    expect(seen).toEqual(ACME);
  });

  it('does not wait for the rows that the transaction has locked', async () => {
    const seen = await asAcme(({ strapi, knex, read, asGlobex }) =>
      strapi.db.transaction(async ({ trx }) => {
        await trx('organizations').forUpdate();
        return asGlobex(() => read(knex));
      })
    );

    expect(seen).toEqual(GLOBEX);
  });

  it('does not wait for a statement of that transaction, which may be waiting for it', async () => {
    const seen = await asAcme(({ strapi, knex, read, asGlobex }) =>
      strapi.db.transaction(async ({ trx }) => {
        await trx.raw(`set local lock_timeout = '10s'`);
        // An undone write changes no membership, and so is no reason to wait.
        await strapi
          .documents('api::note.note')
          .create({ data: { userGroup: 'nobody' } })
          .catch(() => undefined);
        const other = await knex.transaction();
        await other.raw('select pg_advisory_xact_lock(1)');
        const waiting = trx.raw('select pg_advisory_xact_lock(1)').then(() => 'locked');
        await other.raw('select 1');
        const names = await asGlobex(() => read(other));
        await other.commit();
        return [names, await waiting];
      })
    );

    expect(seen).toEqual([GLOBEX, 'locked']);
  });

  it('does not spoil that transaction by failing to load the caller there', async () => {
    const seen = await asAcme(async ({ strapi, knex, read, asGlobex }) => {
      const names = await strapi.db.transaction(async ({ trx }) => {
        await trx('tags').insert({ name: 'kept' });
        await trx.raw('set local search_path to pg_catalog');
        return asGlobex(() => read(knex));
      });
      return [names, await knex('tags').delete().returning('name')];
    });

    expect(seen).toEqual([GLOBEX, [{ name: 'kept' }]]);
  });

  it('is the only one to load the caller, also during a stream', async () => {
    const counts = await asAcme(({ strapi, knex, read, asGlobex }) =>
      strapi.db.transaction(async ({ trx }) => {
        const countAfterFirst = async () => {
          let count = 0;
          const note = () => (count += 1);
          await read(knex);
          knex.on('query', note);
          await read(knex);
          knex.removeListener('query', note);
          return count;
        };
        const before = await asGlobex(countAfterFirst);
        for await (const row of trx.raw('select generate_series(1, 5000)').stream())
          if (row) return [before, await asGlobex(countAfterFirst)];
      })
    );

    expect(counts).toEqual([1, 1]);
  });

  it('knows an organization that the transaction has yet to commit', async () => {
    const seen = await asAcme(({ strapi, knex, unscoped }) =>
      strapi.db.transaction(async ({ trx, rollback }) => {
        const service = (name) => strapi.plugin('multi-tenant').service(name);
        const { id, documentId } = await unscoped(() =>
          service('organization').provision({ name: 'Initech' })
        );
        const asInitech = (fn) => service('scope').runAs({ organization: documentId }, fn);
        const add = (knex, name) => knex('posts').insert({ name, tenancy_organization_id: id });

        await Promise.all(['one', 'two'].map((name) => asInitech(() => add(knex, name))));
        await trx.raw('select 1').stream().toArray();
        await asInitech(() => add(knex, 'read'));
        for await (const row of trx.raw('select generate_series(1, 5000)').stream()) if (row) break;
        await asInitech(() => add(knex, 'dropped'));
        const seen = await asInitech(async () => {
          // This load cannot go through the transaction, and must not hold for it.
          for await (const row of (
            await unscoped(() => [trx.raw('select generate_series(1, 5000)').stream()])
          )[0])
            if (row.generate_series === 1) await knex('posts');
          await add(trx, 'three');
          return trx('posts').orderBy('name').pluck('name');
        });
        await rollback();
        return seen;
      })
    );

    expect(seen).toEqual(['dropped', 'one', 'read', 'three', 'two']);
  });

  it('lends the transaction’s connection to none of the app’s hooks and listeners', async () => {
    const { app, world } = started();
    const editor = await app.admin({ group: world.acme.group });

    const seen = await app.run(async (strapi, adminUser) => {
      const knex = strapi.db.connection;
      const scope = strapi.plugin('multi-tenant').service('scope');
      const stop = strapi.db.lifecycles.subscribe({
        models: ['admin::role'],
        afterFindOne: () => strapi.db.query('api::tag.tag').create({ data: { name: 'read' } }),
      });
      const seen = await strapi.db.transaction(async ({ trx, rollback }) => {
        await trx('tags').insert({ name: 'undone' });
        let logged;
        knex.once('query', () => (logged = knex.raw('select pg_sleep(0.1)').then(() => true)));
        const names = await scope.runAs({ adminUser }, () => trx('notes').pluck('name'));
        await logged;
        const own = await trx.client.acquireConnection();
        const isHeld = knex.client.pool.used.some(({ resource }) => resource === own);
        await rollback();
        return { names, isHeld };
      });
      stop();
      return { ...seen, tags: await knex('tags').pluck('name') };
    }, editor.id);

    expect(seen).toEqual({ names: ACME, isHeld: true, tags: [] });
  });
});
