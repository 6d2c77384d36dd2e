import { act } from '../../support/act';
import { exportOf, importInto, purgeFrom } from '../../support/archives';
import { names } from '../../support/client';
import { GROUP } from '../../support/fixtures';
import { queryAs } from '../../support/queries';
import { codeOf } from '../../support/refusals';
import { uid } from '../../support/schemas';
import { app } from '../documents.setup';

/** `frontend` has a task with a comment, and `lose` takes the task's project away. */
async function orphaned(lose = (who, project) => who.delete(`projects/${project.documentId}`)) {
  const world = await app.acme();
  const { frontend } = world;
  const project = await frontend.create('projects', { name: 'Launch' });
  const task = await frontend.create('tasks', { name: 'Plan', project: project.documentId });
  await frontend.create('comments', { name: 'Soon', task: task.documentId });
  await lose(frontend, project, task);
  return { ...world, task };
}

const seenBy = async (who) => [
  ...names(await who.read('tasks')),
  ...names(await who.read('tasks', { status: 'draft' })),
  ...names(await who.read('comments')),
];
const ALL = ['Plan', 'Plan', 'Soon'];

const rowsOf = ({ documentId }) => queryAs(app, uid('task'), 'count', { where: { documentId } });

describe('an entry whose parent is gone', () => {
  it.each([
    ['a DELETE request', undefined],
    ['deleteMany', (who, { id }) => queryAs(who, uid('project'), 'deleteMany', { where: { id } })],
    [
      'the platform emptying the relation',
      (_, __, { documentId }) =>
        app.documents(uid('task'), 'update', { documentId, data: { project: null } }),
    ],
  ])('stays with its group after %s, and after a repair', async (_, lose) => {
    const { frontend, backend, rival } = await orphaned(lose);

    expect(await app.service('ownership', 'repair')).toEqual({ repaired: 0 });
    expect(await seenBy(frontend)).toEqual(ALL);
    expect([await seenBy(backend), await seenBy(rival)]).toEqual([[], []]);
    expect((await app.service('audit', 'run')).findings).toEqual([]);
  });

  it('can be saved, published, discarded and commented on', async () => {
    const { frontend, task } = await orphaned();
    const { documentId } = task;

    await frontend.update(`tasks/${documentId}`, { name: 'Plan', project: null });
    await act(frontend, 'task', 'discardDraft', { documentId });
    await act(frontend, 'task', 'unpublish', { documentId });
    await act(frontend, 'task', 'publish', { documentId });
    await frontend.create('comments', { name: 'Still', task: documentId });

    expect(await seenBy(frontend)).toEqual([...ALL, 'Still']);
  });

  it('passes its group on to a clone', async () => {
    const { frontend, backend, task } = await orphaned();
    const clone = (name) => ({ documentId: task.documentId, data: { name } });

    await act(frontend, 'task', 'clone', clone('Mine'));
    await app.documents(uid('task'), 'clone', clone('Platform’s'));

    expect(names(await frontend.read('tasks', { status: 'draft' }))).toEqual([
      'Mine',
      'Plan',
      'Platform’s',
    ]);
    expect(await seenBy(backend)).toEqual([]);
  });

  it('follows a new parent, and then stays with that one’s group', async () => {
    const { frontend, backend, engineering, task } = await orphaned();
    const project = await backend.create('projects', { name: 'Next' });

    await engineering.update(`tasks/${task.documentId}`, { project: project.documentId });
    await backend.delete(`projects/${project.documentId}`);

    expect([await seenBy(frontend), await seenBy(backend)]).toEqual([[], ALL]);
  });

  it('keeps its group from being deleted', async () => {
    const { documentId } = (await orphaned()).frontend.group;

    expect(await codeOf(app.documents(GROUP, 'delete', { documentId }))).toBe('NOT_EMPTY');
  });

  it('finds its group again without the owner’s columns, which `strapi import` leaves empty', async () => {
    const { frontend, backend } = await orphaned();

    await app.database.use((db) =>
      db('tasks').update({ tenancy_group_id: null, tenancy_organization_id: null })
    );
    await app.service('ownership', 'repair');

    expect([await seenBy(frontend), await seenBy(backend)]).toEqual([ALL, []]);
  });

  it('is exported, purged and restored with its organization', async () => {
    const { organization, frontend, backend, task } = await orphaned();

    const { file, entries } = await exportOf(app, organization);
    await purgeFrom(app, organization);
    const afterPurge = await rowsOf(task);
    await importInto(app, file);

    expect(entries).toEqual({ [uid('task')]: 1, [uid('comment')]: 1 });
    expect([afterPurge, await rowsOf(task)]).toEqual([0, 2]);
    expect([await seenBy(frontend), await seenBy(backend)]).toEqual([ALL, []]);
  });
});
