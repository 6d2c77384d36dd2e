import { names } from '../../support/client';
import { GROUP } from '../../support/fixtures';
import { app, withNotes } from './guards.setup';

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
