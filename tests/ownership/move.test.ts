import { names } from '../support/client';
import { FILE, FOLDER } from '../support/fixtures';
import { attempt } from '../support/queries';
import { uid } from '../support/schemas';
import {
  app,
  entry,
  newFile,
  newFolder,
  ownership,
  placeOf,
  PROJECT,
  TASK,
  to,
} from './ownership.setup';

describe('move', () => {
  it('takes an entry, its dependants and its own file to another organization', async () => {
    const { frontend, rival } = await app.acme();
    const folder = await newFolder('Covers', null, frontend.group);
    const cover = await newFile('cover', folder);
    const project = await frontend.create('projects', { name: 'Sold', cover: cover.id });
    await frontend.create('tasks', { name: 'Follows', project: project.documentId });
    const input = { ...entry(PROJECT, project), ...to(rival) };
    const moved = { [PROJECT]: 1, [TASK]: 1, [FILE]: 1 };

    expect(await ownership('move', { ...input, dryRun: true })).toEqual({ moved });
    expect(await rival.read('projects')).toEqual([]);
    expect(await ownership('move', input)).toEqual({ moved });

    expect(await rival.read('projects', { populate: ['cover', 'tasks'] })).toMatchObject([
      { cover: { name: 'cover' }, tasks: [{ name: 'Follows' }] },
    ]);
    expect(await frontend.read('tasks')).toEqual([]);
    expect(await placeOf(FILE, cover)).toEqual({ group: 'Rival', path: '/' });
  });

  it('refuses with a list where links would break, and moves linked entries together', async () => {
    const { frontend, rival } = await app.acme();
    const first = await frontend.create('projects', { name: 'First' });
    const second = await frontend.create('projects', {
      name: 'Second',
      pointer: { project: first.documentId },
    });

    await expect(
      ownership('move', { ...entry(PROJECT, first), ...to(rival) })
    ).rejects.toMatchObject({
      details: {
        links: [
          {
            documentId: second.documentId,
            attribute: 'pointer.project',
            targetDocumentId: first.documentId,
          },
        ],
      },
    });
    expect(await rival.read('projects')).toEqual([]);

    await ownership('move', {
      contentType: PROJECT,
      documentId: [first.documentId, second.documentId],
      ...to(rival),
    });
    expect(names(await rival.read('projects'))).toEqual(['First', 'Second']);
  });

  it('refuses where a unique value is taken, or a file is still needed', async () => {
    const { frontend, rival } = await app.acme();
    await rival.create('projects', { code: 'same' });
    const clashing = await frontend.create('projects', { code: 'same' });
    const { id: cover } = await newFile('shared', null, frontend.group);
    const sharing = await frontend.create('projects', { cover });
    await frontend.create('projects', { cover });

    await expect(
      ownership('move', { ...entry(PROJECT, clashing), ...to(rival) })
    ).rejects.toMatchObject({
      details: { values: [{ documentId: clashing.documentId, attribute: 'code' }] },
    });
    await expect(
      ownership('move', { ...entry(PROJECT, sharing), ...to(rival) })
    ).rejects.toMatchObject({
      details: { links: [{ target: FILE }] },
    });
  });

  it('moves a dependant by giving it another parent', async () => {
    const { frontend, backend } = await app.acme();
    const [from, onto] = [
      await frontend.create('projects', {}),
      await backend.create('projects', {}),
    ];
    const task = await frontend.create('tasks', { name: 'Handed over', project: from.documentId });

    await ownership('move', { ...entry(TASK, task), parent: onto.documentId });

    expect(names(await backend.read('tasks'))).toEqual(['Handed over']);
    expect(await frontend.read('tasks')).toEqual([]);
  });

  it('moves a folder with all that is in it to the top of the new owner’s library', async () => {
    const { frontend, rival } = await app.acme();
    const outer = await newFolder('Outer', null, frontend.group);
    const folder = await newFolder('Moving', outer);
    const inner = await newFolder('Inner', folder);
    const file = await newFile('deep', inner);

    await ownership('move', { ...entry(FOLDER, folder), ...to(rival) });

    expect(await placeOf(FOLDER, outer)).toMatchObject({ group: 'Frontend' });
    expect(await placeOf(FOLDER, folder)).toEqual({ group: 'Rival', path: `/${folder.pathId}` });
    expect(await placeOf(FILE, file)).toEqual({
      group: 'Rival',
      in: 'Inner',
      path: `/${folder.pathId}/${inner.pathId}`,
    });
  });

  it.each(['project', 'workspace'])(
    'holds a tenant to their reach and role, for a %s',
    async (type) => {
      const { engineering, frontend, backend, rival } = await app.acme();
      const viewer = await app.user(engineering.group, 'viewer');
      const own = entry(uid(type), await frontend.create(`${type}s`, { name: 'Mine' }));
      const codeFor = async (caller, destination) =>
        (await attempt(caller, 'ownership', 'move', { ...own, ...to(destination) })).code;

      expect(await codeFor(rival, rival)).toBe('NOT_FOUND');
      expect(await codeFor(backend, backend)).toBe('NOT_FOUND');
      expect(await codeFor(frontend, backend)).toBe('NOT_FOUND');
      expect(await codeFor(engineering, rival)).toBe('NOT_FOUND');
      expect(await codeFor(viewer, backend)).toBe('ROLE_TOO_LOW');
      expect(await codeFor(app.visitor, backend)).toBe('SIGN_IN_REQUIRED');
      expect(names(await frontend.read(`${type}s`))).toEqual(['Mine']);

      expect(await codeFor(engineering, backend)).toBeUndefined();
      expect(names(await backend.read(`${type}s`))).toEqual(['Mine']);
    }
  );

  it('crosses organizations for the platform while it is narrowed to one', async () => {
    const { organization, frontend, rival } = await app.acme();
    const platform = await app.token();
    await app.service('token', 'markPlatformWide', { token: platform.id });
    const project = await frontend.create('projects', { name: 'Sold' });

    await attempt(platform.in(organization), 'ownership', 'move', {
      ...entry(PROJECT, project),
      ...to(rival),
    });

    expect(names(await rival.read('projects'))).toEqual(['Sold']);
  });

  it('leaves nothing for the audit to find', async () => {
    expect((await app.service('audit', 'run')).findings).toEqual([]);
  });
});
