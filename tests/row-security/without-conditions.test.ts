import { withApp } from '../support/app';
import { names } from '../support/client';
import { describeOnPostgres, rowSecurityApp, twoTenants } from './app';

/** Makes every condition that the plugin adds to Strapi's queries true, just before they are sent. */
function removeConditions(strapi) {
  const driver = Object.getPrototypeOf(strapi.db.connection.client);
  const { _query: send } = driver;
  driver._query = function withoutConditions(connection, statement) {
    const sql = statement.sql.replaceAll('/* tenancy */ (', '(true or ');
    return send.call(this, connection, Object.assign(statement, { sql }));
  };
}

describeOnPostgres('with the query builder’s condition removed', () => {
  it('organizations stay apart, and without the option they do not', async () => {
    await withApp(rowSecurityApp, async (app) => {
      await app.start();
      const { acme, backend, rival, notes } = await twoTenants(app);
      await app.run(removeConditions);
      const foreign = `notes/${notes[1].documentId}`;

      // The policies know only organizations, so the sibling group shows that the condition is gone.
      expect(names(await backend.read('notes'))).toEqual(['acme']);
      expect((await acme.get('notes')).body.meta.pagination.total).toBe(1);
      expect((await acme.get(foreign)).status).toBe(404);
      expect((await acme.put(foreign, { name: 'taken' })).status).toBe(404);
      await acme.run((strapi) =>
        strapi.db.query('api::note.note').updateMany({ data: { name: 'all' } })
      );
      expect(names(await acme.read('notes'))).toEqual(['all']);
      await acme.run((strapi) => strapi.db.query('api::note.note').deleteMany());
      expect([await acme.read('notes'), names(await rival.read('notes'))]).toEqual([
        [],
        ['globex'],
      ]);

      await app.start({ config: { rowSecurity: false } });
      await app.run(removeConditions);
      expect(names(await acme.read('notes'))).toEqual(['globex']);
    });
  });
});
