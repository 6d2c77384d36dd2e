import { defineApp } from '../support/app';
import { CLIENT, createDatabase } from '../support/database';
import { scoped } from '../support/schemas';

(CLIENT === 'sqlite' ? describe.skip : describe)('two instances on one database', () => {
  let database, first, second;

  beforeAll(async () => {
    database = await createDatabase();
    [first, second] = [
      defineApp({ ...scoped, database }),
      defineApp({ ...scoped, database, permissions: false }),
    ];
    await Promise.all([first.start(), second.start()]);
  });

  afterAll(async () => {
    await Promise.all([first.stop(), second.stop()]);
    await database.drop();
  });

  it('start at the same moment, and set the database up once', async () => {
    const roles = await second.run((strapi) =>
      strapi.db.query('plugin::users-permissions.role').count()
    );

    expect(roles).toBe(2);
  });

  it('honour a removal made on the other from the next request', async () => {
    const { frontend } = await first.acme();
    await frontend.create('projects', { name: 'own' });
    expect(await frontend.on(second).read('projects')).toHaveLength(1);

    await first.service('member', 'remove', {
      userGroup: frontend.group.documentId,
      user: frontend.id,
    });

    expect(await frontend.on(second).read('projects')).toEqual([]);
  });

  it('keep values unique between them', async () => {
    const { frontend, backend } = await first.acme();

    const answers = await Promise.all(
      [1, 2, 3].flatMap(() =>
        [frontend, backend.on(second)].map((who) => who.post('projects', { code: 'A' }))
      )
    );

    expect(answers.filter(({ status }) => status === 201)).toHaveLength(1);
  });

  it('leave the data whole when one is killed in the middle of a move', async () => {
    const { head, frontend, backend } = await first.acme();
    const project = await frontend.create('projects', { name: 'project' });
    const task = await frontend.create('tasks', { project: project.documentId });
    await frontend.create('comments', { task: task.documentId });
    const move = (who) =>
      who.put(`projects/${project.documentId}`, { userGroup: backend.group.documentId });
    const counts = async (who) =>
      Promise.all(
        ['projects', 'tasks', 'comments'].map(async (path) => (await who.read(path)).length)
      );
    // By then the project and the task have moved, and the comment has not.
    await second.run((strapi) => {
      strapi.db.connection.on(
        'query',
        ({ sql }) => /^update .comments./.test(sql) && process.kill(process.pid, 'SIGKILL')
      );
    });

    await expect(move(head.on(second))).rejects.toThrow('fetch failed');

    expect([await counts(frontend), await counts(backend)]).toEqual([
      [1, 1, 1],
      [0, 0, 0],
    ]);
    expect((await move(head)).status).toBe(200);
    expect([await counts(frontend), await counts(backend)]).toEqual([
      [0, 0, 0],
      [1, 1, 1],
    ]);
  });
});
