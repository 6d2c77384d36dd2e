import { randomBytes } from 'node:crypto';

import { indexName } from '../../server/src/strapi/database/indexes';
import { withApp } from '../support/app';
import { createDatabase } from '../support/database';
import { describeOnce } from '../support/once';
import { text, uid, userGroup } from '../support/schemas';

const postWith = (attributes) => ({
  post: { tenancy: { scoped: true }, attributes: { ...attributes, userGroup } },
});

describe('the indexes of an owned type', () => {
  /** The fields that have an index within each organization. */
  const indexedFields = (app) =>
    app.run(async (strapi) =>
      (await strapi.db.dialect.schemaInspector.getIndexes('posts'))
        .filter(({ columns }) => columns.includes('tenancy_organization_id'))
        .filter(({ columns }) => !columns.includes('tenancy_group_id'))
        .flatMap(({ columns }) => columns.filter((name) => !/^(id|tenancy_.*)$/.test(name)))
        .sort()
    );

  it('follow its schema and the option, and let Strapi drop and retype their columns', async () => {
    const rank = { type: 'integer' };
    const types = postWith({ name: text, subtitle: text, slug: { type: 'uid' }, rank });
    await withApp({ types }, async (app) => {
      await app.start();
      const { frontend, rival } = await app.acme();
      await frontend.create('posts', { name: 'second', slug: 'b', rank: 2 });
      await rival.create('posts', { name: 'foreign', slug: 'b', rank: 0 });
      expect(await indexedFields(app)).toEqual(['created_at', 'name', 'slug', 'updated_at']);

      await app.start({
        types: postWith({ name: { type: 'text' }, subtitle: text, rank }),
        config: { indexes: { [uid('post')]: ['rank', 'updatedAt'] } },
      });

      expect(await indexedFields(app)).toEqual(['rank', 'updated_at']);
      // Too long for an index, even compressed.
      const name = randomBytes(4000).toString('hex');
      await frontend.create('posts', { name, rank: 1 });
      const sorted = await frontend.read('posts', { sort: 'rank' });
      expect(sorted.map((post) => post.name)).toEqual([name, 'second']);
    });
  });
});

describeOnce('an index that the database refuses', () => {
  it('does not stop the app, and the warning names the option only where that helps', async () => {
    const database = await createDatabase();
    const refused = [
      ['tenancy_organization_id', 'name', 'id'],
      ['tenancy_group_id', 'tenancy_organization_id', 'id'],
    ];
    // A table and an index cannot share a name.
    await database.use(async (knex) => {
      for (const columns of refused)
        await knex.raw(`create table ${indexName({ table: 'posts', columns })} (id integer)`);
    });

    await withApp({ types: postWith({ name: text }), database }, async (app) => {
      await app.start();

      expect(app.log.match(/Fix the cause.*\./g)).toEqual([
        'Fix the cause and start again.',
        'Fix the cause and start again, or leave "name" out with the option "indexes".',
      ]);
    }).finally(database.drop);
  });
});
