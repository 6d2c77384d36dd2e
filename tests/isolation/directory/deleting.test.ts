import { GROUP, ORGANIZATION } from '../../support/fixtures';
import { codeOf } from '../../support/refusals';
import { scoped } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';

const app = useSharedApp(scoped);

describe('deleting', () => {
  it('refuses a group or organization that holds something, with the counts', async () => {
    const { engineering, frontend, organization } = await app.acme();
    const project = await frontend.create('projects', { name: 'x' });
    const task = await frontend.create('tasks', { project: project.documentId });
    const remove = (uid, { documentId }) =>
      app.documents(uid, 'delete', { documentId }).catch((error) => error);
    const content = { 'api::project.project': 1, 'api::task.task': 1 };

    expect((await remove(GROUP, engineering.group)).details).toEqual({
      code: 'NOT_EMPTY',
      children: 2,
      content: {},
    });
    expect((await remove(GROUP, frontend.group)).message).toContain(
      '1 of api::project.project, 1 of api::task.task'
    );
    expect((await remove(ORGANIZATION, organization)).details).toEqual({
      code: 'NOT_EMPTY',
      groups: 4,
      content,
    });
    expect((await remove(ORGANIZATION, organization)).message).toContain('purge it');
    await expect(
      app.run(
        (strapi, uid, id) => strapi.db.query(uid).deleteMany({ where: { id } }),
        GROUP,
        frontend.group.id
      )
    ).rejects.toThrow('still holds');

    await frontend.delete(`projects/${project.documentId}`);
    expect((await remove(GROUP, frontend.group)).details.content).toEqual({ 'api::task.task': 1 });
    await frontend.delete(`tasks/${task.documentId}`);
    expect((await remove(GROUP, frontend.group)).entries).toHaveLength(1);
    expect((await remove(ORGANIZATION, await app.organization())).entries).toHaveLength(1);
  });

  it('never leaves an entry in a group that is deleted at the same moment', async () => {
    for (let round = 0; round < 5; round += 1) {
      const { engineering, frontend } = await app.acme();

      const [created, deleted] = await Promise.all([
        engineering.post('projects', { name: 'x', userGroup: frontend.group.documentId }),
        codeOf(app.documents(GROUP, 'delete', { documentId: frontend.group.documentId })),
      ]);

      expect([
        [201, 'NOT_EMPTY'],
        [400, 'accepted'],
      ]).toContainEqual([created.status, deleted]);
    }
  });
});
