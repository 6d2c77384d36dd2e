import { app } from '../documents.setup';

describe('events', () => {
  it('carry the entry even where it has left the writer’s reach by the commit', async () => {
    const { frontend, backend } = await app.acme();
    const { id, documentId } = await frontend.create('projects', { name: 'before' });

    const entry = await frontend.run(
      async (strapi, id, documentId, userGroup) => {
        const emitted = new Promise((resolve) => strapi.eventHub.once('entry.update', resolve));
        await strapi.db.transaction(async () => {
          await strapi
            .documents('api::project.project')
            .update({ documentId, data: { name: 'after' } });
          const move = () =>
            strapi.db.query('api::project.project').update({ where: { id }, data: { userGroup } });
          await strapi.plugin('multi-tenant').service('scope').runUnscoped(move);
        });
        return (await emitted).entry;
      },
      id,
      documentId,
      backend.group.id
    );

    expect(entry.name).toBe('after');
  });
});
