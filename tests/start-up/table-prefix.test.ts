import { withApp } from '../support/app';
import { names } from '../support/client';
import { createDatabase } from '../support/database';
import { guardedTypes } from '../support/schemas';

const typesWith = (changes) => ({ types: { ...guardedTypes, ...changes } });

describe('a database that has a table of the same name', () => {
  it('is left untouched, and works with tablePrefix', async () => {
    const database = await createDatabase();
    await database.use(async (db) => {
      await db.schema.createTable('user_groups', (table) => table.string('theirs'));
      await db('user_groups').insert({ theirs: 'kept' });
    });

    await withApp({ ...typesWith({}), database }, async (app) => {
      await expect(app.start()).rejects.toThrow(
        /"user_groups", which the database already has.*tablePrefix/
      );
      expect(await database.use((db) => db.schema.hasTable('workspaces'))).toBe(false);

      await app.start({ config: { tablePrefix: 'mt_' } });
      const { frontend, rival } = await app.acme();
      await frontend.create('workspaces', { name: 'own' });
      expect([names(await frontend.read('workspaces')), await rival.read('workspaces')]).toEqual([
        ['own'],
        [],
      ]);

      await expect(app.start({ config: { tablePrefix: 'other_' } })).rejects.toThrow(
        'Set tablePrefix back to "mt_"'
      );
      expect(await database.use((db) => db('user_groups'))).toEqual([{ theirs: 'kept' }]);
    }).finally(database.drop);
  });
});
