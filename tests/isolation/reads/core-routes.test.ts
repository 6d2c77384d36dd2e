import { names } from '../../support/client';
import { world } from './projects.setup';

describe('core routes', () => {
  it('list, count and search the caller’s entries', async () => {
    const { head, frontend } = world;

    expect((await frontend.get('tasks')).body).toMatchObject({
      data: [{ name: 'frontend' }],
      meta: { pagination: { total: 1 } },
    });
    expect(names(await head.read('projects', { _q: 'end' }))).toEqual(['backend', 'frontend']);
    expect(names(await frontend.read('projects', { _q: 'end' }))).toEqual(['frontend']);
  });

  it('answer for a foreign entry exactly as for a missing one', async () => {
    const { frontend, backend, projects } = world;
    const answers = async (id) =>
      [
        await frontend.get(`projects/${id}`),
        await frontend.put(`projects/${id}`, { name: 'x' }),
        await frontend.delete(`projects/${id}`),
      ].map(({ status, body }) => ({ status, body }));

    expect(await answers(projects.backend.documentId)).toEqual(await answers('missing'));
    expect(names(await backend.read('projects'))).toEqual(['backend']);
  });

  it('never show or accept the stored owner', async () => {
    const { frontend } = world;

    expect(JSON.stringify(await frontend.read('projects', { populate: '*' }))).not.toContain(
      'tenancy'
    );
    expect((await frontend.get('projects', { filters: { tenancy_group_id: 1 } })).status).toBe(400);
    expect((await frontend.post('projects', { tenancy_group_id: 1 })).status).toBe(400);
  });
});
