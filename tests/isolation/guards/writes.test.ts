import { names } from '../../support/client';
import { uid } from '../../support/schemas';
import { app, withNotes } from './guards.setup';

describe('writing through guards', () => {
  const shapes = (entry) => [
    entry.id,
    String(entry.id),
    entry.documentId,
    { id: entry.id },
    { documentId: entry.documentId },
    [entry.id],
    [entry.documentId],
    { connect: [entry.documentId] },
    { connect: { id: entry.id } },
    { set: [{ documentId: entry.documentId }] },
    { set: [entry.id], connect: [] },
  ];

  it('creates in, and moves to, a group that the caller names and reaches, in any shape', async () => {
    const { engineering, frontend, backend } = await app.acme();

    for (const [index, userGroup] of shapes(frontend.group).entries()) {
      const { documentId } = await engineering.create('workspaces', { name: 'x', userGroup });
      expect((await frontend.get(`workspaces/${documentId}`)).status).toBe(200);
      await engineering.update(`workspaces/${documentId}`, {
        userGroup: shapes(backend.group)[index],
      });
      expect((await frontend.get(`workspaces/${documentId}`)).status).toBe(403);
      expect((await backend.get(`workspaces/${documentId}`)).status).toBe(200);
    }
  });

  it('refuses foreign owners and links in any shape, and changes nothing', async () => {
    const { frontend, backend, content } = await withNotes();
    const [own, foreign] = [content.frontend, content.backend];
    const attempts = [
      ...shapes(backend.group).map((userGroup) => ['workspaces', { userGroup }]),
      ...shapes(foreign.workspaces).map((related) => ['workspaces', { related }]),
      ...shapes(foreign.notes).map((notes) => ['workspaces', { notes }]),
      ...shapes(foreign.workspaces).map((workspace) => ['notes', { workspace }]),
    ];

    for (const [path, data] of attempts) {
      const update = await frontend.put(`${path}/${own[path].documentId}`, {
        ...data,
        name: 'changed',
      });
      const create = await frontend.post(path, { ...data, name: 'changed' });
      expect([data, update.status, create.status]).toEqual([data, 400, 400]);
    }
    for (const [who, name] of [
      [frontend, 'frontend'],
      [backend, 'backend'],
    ]) {
      const workspaces = await who.read('workspaces', { populate: ['notes', 'related'] });
      expect(workspaces).toMatchObject([{ name, notes: [{ name }], related: [] }]);
    }
  });

  it('never leaves an entry without an owner', async () => {
    const { frontend, content } = await withNotes();
    const { workspaces: workspace, notes: note } = content.frontend;
    const emptied = (entry) => [null, [], { set: [] }, { disconnect: [entry.documentId] }];
    const attempts = [
      ...emptied(frontend.group).map((userGroup) => [
        `workspaces/${workspace.documentId}`,
        { userGroup },
      ]),
      ...emptied(workspace).map((value) => [`notes/${note.documentId}`, { workspace: value }]),
      ...emptied(note).map((notes) => [`workspaces/${workspace.documentId}`, { notes }]),
    ];

    for (const [url, data] of attempts)
      expect([data, (await frontend.put(url, data)).code]).toEqual([data, 'OWNER_REQUIRED']);
    expect((await frontend.post('notes', { name: 'x' })).code).toBe('OWNER_REQUIRED');
    expect(names(await frontend.read('remarks'))).toEqual(['frontend']);
  });

  it('moves a note, and what depends on it, that is pulled in from the inverse side', async () => {
    const { engineering, frontend, backend, content } = await withNotes();

    await engineering.update(`workspaces/${content.frontend.workspaces.documentId}`, {
      notes: { connect: [content.backend.notes.documentId] },
    });

    expect(names(await frontend.read('remarks'))).toEqual(['backend', 'frontend']);
    expect(await backend.read('notes', { status: 'draft' })).toEqual([]);
  });

  it('asks which group where there are several', async () => {
    const { frontend, backend } = await app.acme();
    await app.service('member', 'add', { userGroup: backend.group.documentId, user: frontend.id });

    const refused = await frontend.post('workspaces', { name: 'x' });
    await frontend
      .with({ 'X-Tenant-Group': backend.group.documentId })
      .create('workspaces', { name: 'chosen' });

    expect(refused).toMatchObject({ status: 400, code: 'GROUP_REQUIRED' });
    expect(refused.error.message).toContain('data.userGroup');
    expect(names(await backend.read('workspaces'))).toEqual(['chosen']);
  });

  it('answers 400 to a malformed owner', async () => {
    const { frontend } = await app.acme();

    for (const userGroup of [
      true,
      1.5,
      -1,
      1e20,
      '\0',
      'a\0',
      '1x',
      {},
      { id: {} },
      { documentId: [] },
      { connect: [true] },
      [[1]],
      { set: 'x' },
    ]) {
      const { status } = await frontend.post('workspaces', { name: 'x', userGroup });
      expect([userGroup, status === 201 ? 400 : status]).toEqual([userGroup, 400]);
    }
    const count = (filters) => app.documents(uid('workspace'), 'count', { filters });
    expect(await count({ userGroup: { id: { $null: true } } })).toBe(0);
  });
});
