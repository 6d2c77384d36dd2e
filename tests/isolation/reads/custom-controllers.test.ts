import { names } from '../../support/client';
import { app, world } from './projects.setup';

describe('custom controllers', () => {
  const readers = {
    'the Document Service': (strapi) => strapi.documents('api::project.project').findMany(),
    'db.query': (strapi) =>
      strapi.db.query('api::project.project').findMany({ where: { $or: [{ id: { $gt: 0 } }] } }),
    'the entity service': (strapi) => strapi.entityService.findMany('api::project.project'),
    'the query builder’s stream': (strapi) =>
      strapi.db.queryBuilder('api::project.project').select('*').stream().toArray(),
    'the query builder’s knex query': (strapi) =>
      strapi.db.queryBuilder('api::project.project').select('*').clone().getKnexQuery(),
    'a component’s own table': (strapi) =>
      strapi.db.query('parts.pointer').findMany({ where: { name: { $notNull: true } } }),
  };

  it.each(Object.entries(readers))('are scoped through %s', async (_, read) => {
    expect(names(await world.frontend.run(read))).toEqual(['frontend']);
    expect(await app.visitor.run(read)).toEqual([]);
    expect(await world.frontend.runWithoutAuth(read)).toEqual([]);
    expect(names(await app.run(read))).toEqual(['backend', 'frontend', 'rival']);
  });

  it('cannot read the plugin’s records', async () => {
    await app.user(world.frontend.group, 'manager');
    const count = (strapi) => strapi.db.query('plugin::multi-tenant.member-role').count();

    expect([await world.frontend.run(count), await app.run(count)]).toEqual([0, 1]);
  });
});
