import { names } from '../support/client';
import { add, app } from './members.setup';

describe('a role', () => {
  it('holds in its group and below, where the highest wins, and nowhere else', async () => {
    const { head, engineering, frontend, backend, rival } = await app.acme();
    const user = await app.user(head.group, 'viewer');
    await add(user, engineering.group, 'member');
    await add(user, frontend.group, 'viewer');
    await add(user, rival.group, 'viewer');
    const createIn = async ({ group }) =>
      (await user.post('projects', { userGroup: group.documentId })).status;

    expect([
      await createIn(head),
      await createIn(frontend),
      await createIn(backend),
      await createIn(rival),
    ]).toEqual([403, 201, 201, 403]);
  });

  it('of owner reaches the whole organization from any group', async () => {
    const { head, frontend, rival } = await app.acme();
    await head.create('projects', { name: 'head' });
    await rival.create('projects', { name: 'rival' });

    expect(names(await (await app.user(frontend.group, 'owner')).read('projects'))).toEqual([
      'head',
    ]);
  });

  it('of viewer writes nothing through GraphQL or code either', async () => {
    const { frontend } = await app.acme();
    const viewer = await app.user(frontend.group, 'viewer');
    const { documentId } = await frontend.create('projects', { name: 'kept' });

    expect(
      (
        await viewer.graphql(
          `mutation { deleteProject(documentId: "${documentId}") { documentId } }`
        )
      ).code
    ).toBe('ROLE_TOO_LOW');
    expect(
      (
        await viewer.attempt((strapi) =>
          strapi.db.query('api::project.project').updateMany({ data: { name: 'x' } })
        )
      ).code
    ).toBe('ROLE_TOO_LOW');
    expect((await viewer.post('tags', { projects: [documentId] })).code).toBe('ROLE_TOO_LOW');
    expect(names(await viewer.read('projects'))).toEqual(['kept']);
  });
});
