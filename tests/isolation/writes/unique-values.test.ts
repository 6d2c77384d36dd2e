import { uid } from '../../support/schemas';
import { app } from '../documents.setup';

describe('unique values', () => {
  it('are unique per organization, also against hidden groups', async () => {
    const { frontend, backend, rival } = await app.acme();
    await frontend.create('pages', { slug: 'home' });
    await frontend.create('projects', { code: 'A' });

    expect((await backend.post('pages', { slug: 'home' })).error.message).toBe(
      'This attribute must be unique'
    );
    expect((await backend.post('projects', { code: 'A' })).status).toBe(400);
    expect(
      (
        await backend.put(
          `projects/${(await backend.create('projects', { code: 'B' })).documentId}`,
          { code: 'A' }
        )
      ).status
    ).toBe(400);
    expect((await rival.post('pages', { slug: 'home' })).status).toBe(201);
    await expect(
      app.documents(uid('project'), 'create', { data: { code: 'A', userGroup: rival.group.id } })
    ).resolves.toBeDefined();
  });

  it.each([
    ['pages', { slug: 'race' }],
    ['projects', { code: 'race' }],
  ])('of %s hold under concurrent requests', async (path, data) => {
    const { frontend, backend, rival } = await app.acme();

    const answers = await Promise.all(
      [frontend, backend, rival].flatMap((who) => [1, 2, 3, 4].map(() => who.post(path, data)))
    );

    expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, ...Array(10).fill(400)]);
  });
});
