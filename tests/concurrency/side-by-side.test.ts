import { useApp } from '../support/app';
import { scoped } from '../support/schemas';
import { describeOnServers, gateOf, publish, statuses, stopsWrites } from './gate';

describeOnServers('writes within one organization', () => {
  const app = useApp({
    ...scoped,
    config: { limits: { storage: 40 } },
    files: { 'src/index.js': { register: stopsWrites } },
  });
  const gate = gateOf(app);
  const draft = { status: 'draft' };

  afterEach(() => gate.open());

  describe('run side by side', () => {
    it('for eight documents at once', async () => {
      const { frontend } = await app.acme();
      const project = await frontend.create('projects', {});
      const task = await frontend.create('tasks', { project: project.documentId });
      const other = await frontend.create('projects', {});
      const page = await frontend.create('pages', { slug: 'a' }, draft);
      const doomed = await frontend.create('projects', {});
      const pending = [];

      for (const send of [
        (who) => who.post('projects', { code: 'A' }),
        (who) => who.post('projects', { code: 'B' }),
        (who) => who.post('tasks', { project: project.documentId }),
        (who) => who.post('tasks', { project: project.documentId }),
        (who) => who.put(`tasks/${task.documentId}`, { name: 'new' }),
        (who) => who.put(`projects/${other.documentId}`, { userGroup: frontend.group.documentId }),
        (who) => publish(who, 'page', page),
        (who) => who.delete(`projects/${doomed.documentId}`),
      ])
        pending.push(await gate.stop(frontend, send));

      expect(statuses(await gate.open(...pending))).toEqual([
        201, 201, 201, 201, 200, 200, 200, 204,
      ]);
    });

    it('with a move of another parent, a new group and a new member', async () => {
      const { head, frontend, backend } = await app.acme();
      const [moved, other] = [
        await frontend.create('projects', {}),
        await frontend.create('projects', {}),
      ];
      const write = await gate.stop(frontend, (who) =>
        who.post('tasks', { project: other.documentId })
      );

      await gate.passes(
        head.update(`projects/${moved.documentId}`, { userGroup: backend.group.documentId })
      );
      await gate.passes(app.group('New', { parent: frontend.group }));
      await gate.passes(app.user(frontend.group));

      expect(statuses(await gate.open(write))).toEqual([201]);
    });

    it('with a stranger who names the same document, and learns nothing', async () => {
      const { frontend, rival } = await app.acme();
      const project = await frontend.create('projects', {});
      const path = `projects/${project.documentId}`;
      const write = await gate.stop(frontend, (who) => who.put(path, { name: 'new' }));

      const answers = [
        await gate.passes(rival.put(path, { name: 'taken' })),
        await gate.passes(rival.post('tags', { holder: project.id })),
      ];

      expect(statuses([...answers, ...(await gate.open(write))])).toEqual([404, 400, 200]);
    });
  });
});
