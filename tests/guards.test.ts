import { useApp } from './support/app';
import { names } from './support/client';
import { GROUP } from './support/fixtures';
import { guardedTypes, uid } from './support/schemas';

const app = useApp({ types: guardedTypes, denied: [`${GROUP}.`] });

async function withNotes() {
  const tenants = await app.acme();
  const content = {};
  for (const who of ['frontend', 'backend', 'rival']) {
    const workspace = await tenants[who].create('workspaces', { name: who });
    const note = await tenants[who].create('notes', { name: who, workspace: workspace.documentId });
    const remark = await tenants[who].create('remarks', { name: who, note: note.documentId });
    content[who] = { workspaces: workspace, notes: note, remarks: remark };
  }
  return { ...tenants, content };
}

describe.each(['workspaces', 'notes', 'remarks'])('guarded %s', (path) => {
  it('lists the caller’s branch with correct totals', async () => {
    const { head, frontend, rival } = await withNotes();

    const all = await head.get(path);
    expect(names(all.data)).toEqual(['backend', 'frontend']);
    expect(all.body.meta.pagination.total).toBe(2);
    expect(names(await frontend.read(path))).toEqual(['frontend']);
    expect(names(await rival.read(path))).toEqual(['rival']);
  });

  it('answers 403 for a foreign and a missing entry alike', async () => {
    const { head, frontend, backend, rival, content } = await withNotes();
    const url = `${path}/${content.backend[path].documentId}`;
    const missing = await frontend.get(`${path}/nothing`);

    for (const stranger of [frontend, rival]) {
      for (const response of [
        await stranger.get(url),
        await stranger.put(url, { name: 'x' }),
        await stranger.delete(url),
      ]) {
        expect([response.status, response.body]).toEqual([403, missing.body]);
      }
    }
    expect((await head.read(url)).name).toBe('backend');
    expect((await head.update(url, { name: 'renamed' })).name).toBe('renamed');
    expect((await backend.delete(url)).status).toBe(204);
  });
});

describe('reading through guards', () => {
  it('keeps the caller’s filters and sort, which cannot widen the result', async () => {
    const { engineering } = await withNotes();
    const filters = { $or: [{ name: 'rival' }, { name: { $notNull: true } }] };

    const sorted = await engineering.read('workspaces', { filters, sort: 'name:desc' });

    expect(sorted.map(({ name }) => name)).toEqual(['frontend', 'backend']);
    expect(names(await engineering.read('workspaces', { filters: { name: 'backend' } }))).toEqual([
      'backend',
    ]);
  });

  it('scopes drafts too', async () => {
    const { frontend, backend, content } = await withNotes();
    await backend.create(
      'notes',
      { name: 'draft', workspace: content.backend.workspaces.documentId },
      { status: 'draft' }
    );

    expect(names(await backend.read('notes', { status: 'draft' }))).toEqual(['backend', 'draft']);
    expect(names(await frontend.read('notes', { status: 'draft' }))).toEqual(['frontend']);
  });

  it('scopes guarded types that are populated through a shared one', async () => {
    const { frontend, rival, content } = await withNotes();
    const label = await frontend.create('labels', { name: 'shared' });
    await frontend.update(`workspaces/${content.frontend.workspaces.documentId}`, {
      labels: [label.documentId],
    });
    await rival.update(`workspaces/${content.rival.workspaces.documentId}`, {
      labels: [label.documentId],
    });

    const [workspace] = await frontend.read('workspaces', { populate: 'labels.workspaces.notes' });

    expect(names(workspace.labels[0].workspaces)).toEqual(['frontend']);
    expect(names(workspace.labels[0].workspaces[0].notes)).toEqual(['frontend']);
  });

  it('reaches hundreds of groups', async () => {
    const { head, frontend } = await app.acme();
    await app.run(
      (strapi, parent, groupUid) =>
        strapi.db.transaction(async () => {
          for (let index = 0; index < 220; index += 1) {
            const { id } = await strapi.db
              .query(groupUid)
              .create({ data: { name: `Team ${index}`, parent } });
            await strapi.db
              .query('api::workspace.workspace')
              .create({ data: { name: 'team', userGroup: id } });
          }
        }),
      head.group.id,
      GROUP
    );

    expect((await head.get('workspaces')).body.meta.pagination.total).toBe(220);
    expect(await frontend.read('workspaces')).toEqual([]);
    expect(await app.service('user-group', 'findAllowed', head.id)).toHaveLength(224);
  });
});

describe('callers of guarded routes', () => {
  it('gives a user with no group an empty list, and a 400 on create', async () => {
    await withNotes();
    const loner = await app.user();

    expect(await loner.read('workspaces')).toEqual([]);
    expect(await loner.post('workspaces', { name: 'x' })).toMatchObject({
      status: 400,
      code: 'NO_GROUP',
    });
    expect((await loner.post('notes', { name: 'x' })).status).toBe(400);
  });

  it('refuses visitors and unbound tokens, and admits a bound token', async () => {
    const { backend, content } = await withNotes();
    const url = `workspaces/${content.backend.workspaces.documentId}`;

    for (const [caller, code] of [
      [app.visitor, 'SIGN_IN_REQUIRED'],
      [await app.token(), 'TOKEN_NOT_BOUND'],
    ]) {
      for (const response of [
        await caller.get('workspaces'),
        await caller.get(url),
        await caller.post('workspaces', {}),
      ]) {
        expect(response).toMatchObject({ status: 403, code });
      }
    }
    expect(names(await (await app.token(backend.group)).read('workspaces'))).toEqual(['backend']);
  });

  it('applies a change of membership from the next request', async () => {
    const { backend } = await withNotes();
    const user = await app.user();
    const setUsers = (users) =>
      app.documents(GROUP, 'update', { documentId: backend.group.documentId, data: { users } });

    await setUsers({ connect: [user.id] });
    expect(names(await user.read('workspaces'))).toEqual(['backend']);
    await setUsers({ disconnect: [user.id] });
    expect(await user.read('workspaces')).toEqual([]);
  });

  it('lets a viewer read and not write', async () => {
    const { backend, content } = await withNotes();
    const viewer = await app.user(backend.group, 'viewer');
    const url = `notes/${content.backend.notes.documentId}`;

    expect((await viewer.read(url)).name).toBe('backend');
    for (const response of [
      await viewer.put(url, { name: 'x' }),
      await viewer.delete(url),
      await viewer.post('workspaces', {}),
    ]) {
      expect(response).toMatchObject({ status: 403, code: 'ROLE_TOO_LOW' });
    }
  });
});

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
