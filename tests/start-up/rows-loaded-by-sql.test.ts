import { withApp } from '../support/app';
import { scoped } from '../support/schemas';

describe('rows loaded by SQL', () => {
  it('are hidden until a start derives their owner, for 10,000 groups', async () => {
    await withApp(scoped, async (app) => {
      await app.start();
      const { organization, head, rival } = await app.acme();
      await app.database.use(async (db) => {
        const ids = Array.from({ length: 9996 }, (_, index) => 1000 + index);
        const load = (table, row) => db.batchInsert(table, ids.map(row), 250);
        const entry = (id) => ({
          id,
          document_id: `loaded${id}`,
          name: 'loaded',
          published_at: '2026-01-01 00:00:00',
        });
        for (const table of ['user_groups', 'projects', 'tasks']) await load(table, entry);
        await load('user_groups_organization_lnk', (id) => ({
          user_group_id: id,
          organization_id: organization.id,
        }));
        await load('user_groups_parent_lnk', (id) => ({
          user_group_id: id,
          inv_user_group_id: id < 1100 ? head.group.id : 1000 + (id % 100),
        }));
        await load('projects_user_group_lnk', (id) => ({ project_id: id, user_group_id: id }));
        await load('tasks_project_lnk', (id) => ({ task_id: id, project_id: id }));
      });
      const totalFor = async (who) =>
        (
          await who.get('tasks', {
            populate: 'project.userGroup',
            filters: { project: { name: 'loaded' } },
          })
        ).body.meta.pagination.total;
      expect(await totalFor(head)).toBe(0);

      await app.start();

      expect([await totalFor(head), await totalFor(rival)]).toEqual([9996, 0]);
      expect(app.log).toMatch(/api::project.project: \d+ rows indexed by owner/);
      expect((await head.put('projects/loaded5000', { name: 'edited' })).status).toBe(200);
      await expect(app.group('one too many', { organization })).rejects.toThrow(
        'limited to 10000 groups'
      );
    });
  });
});
