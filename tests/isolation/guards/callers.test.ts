import { names } from '../../support/client';
import { GROUP } from '../../support/fixtures';
import { app, withNotes } from './guards.setup';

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
