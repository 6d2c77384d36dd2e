import { act } from '../../support/act';
import { app, groupsOf } from '../documents.setup';

describe('types of the whole organization', () => {
  it('have one single entry per organization, also when written at once', async () => {
    const { frontend, backend, rival } = await app.acme();

    await Promise.all([
      frontend.put('homepage', { name: 'first' }),
      backend.put('homepage', { name: 'first' }),
    ]);
    expect((await rival.get('homepage')).status).toBe(404);
    await rival.update('homepage', { name: 'rival' });
    await backend.update('homepage', { name: 'acme' });

    expect([(await frontend.read('homepage')).name, (await rival.read('homepage')).name]).toEqual([
      'acme',
      'rival',
    ]);
    expect(await act(frontend, 'homepage', 'count', {})).toBe(1);
  });

  it('are open to every member, by their role, and keep their group', async () => {
    const { frontend, backend, rival } = await app.acme();
    const policy = await frontend.create('policies', { name: 'policy' });
    const url = `policies/${policy.documentId}`;

    expect((await backend.update(url, { name: 'edited' })).name).toBe('edited');
    expect((await (await app.user(backend.group, 'viewer')).put(url, { name: 'x' })).code).toBe(
      'ROLE_TOO_LOW'
    );
    expect((await rival.get(url)).status).toBe(404);
    expect(await groupsOf('policy', policy)).toEqual(['Frontend', 'Frontend']);
  });
});
