import { ACME, GLOBEX, usePlace } from './places';
import { describeOnPostgres } from './walled';

describeOnPostgres('a caller’s first SQL, on another connection than Strapi’s transaction', () => {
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

  it('leaves the transaction an organization that it has not committed yet', async () => {
    const seen = await started().app.run((strapi) =>
      strapi.db.transaction(async ({ trx, rollback }) => {
        const service = (name) => strapi.plugin('multi-tenant').service(name);
        const { id, documentId } = await strapi
          .documents('plugin::multi-tenant.organization')
          .create({ data: { name: 'Initech' } });
        const seen = await service('scope').runAs({ organization: documentId }, async () => {
          const beside = await strapi.db.connection('notes').pluck('name');
          await trx('notes').insert({ name: 'initech', tenancy_organization_id: id });
          return [beside, await trx('notes').pluck('name')];
        });
        await rollback();
        return seen;
      })
    );

    expect(seen).toEqual([[], ['initech']]);
  });

  it('calls the driver’s callbacks outside that transaction', async () => {
    const seen = await asAcme(({ strapi, onOwn, load }) =>
      strapi.db.transaction(() =>
        onOwn(async (connection) => {
          const isWithin = (listen) =>
            new Promise((resolve) => listen(() => resolve(strapi.db.inTransaction())));
          return [
            await isWithin((done) => connection.query('table notes', done)),
            await isWithin((done) => connection.query(new (load('pg').Query)('select', [], done))),
          ];
        })
      )
    );

    expect(seen).toEqual([false, false]);
  });
});
