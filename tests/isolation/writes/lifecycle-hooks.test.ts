import { names } from '../../support/client';
import { app } from '../library.setup';

describe('a lifecycle hook', () => {
  it('can write after the request has ended, and no event is repeated', async () => {
    const { frontend } = await app.acme();
    const desk = await frontend.create('desks', {});
    await app.run((strapi) => {
      globalThis.created = [];
      strapi.eventHub.on('entry.create', async ({ model }) => globalThis.created.push(model));
    });
    await frontend.create('memos', { name: 'later', desk: desk.documentId });
    await app.run(() => globalThis.resume());

    expect(await app.run(() => globalThis.outcome)).toBe('logged');
    expect(names(await frontend.read('logs'))).toEqual(['later']);
    const created = await app.run(() => globalThis.created);
    expect(created.filter((model) => model === 'memo')).toHaveLength(1);
  });

  it('can move the parent while the entry is inserted, and the entry follows', async () => {
    const { head, frontend, backend } = await app.acme();
    const desk = await frontend.create('desks', {});

    await head.create('memos', {
      name: `moves ${desk.id} ${backend.group.id}`,
      desk: desk.documentId,
    });

    expect(await backend.read('desks')).toHaveLength(1);
    expect([await frontend.read('memos'), await backend.read('memos')]).toEqual([
      [],
      [expect.anything()],
    ]);
  });

  it('can choose the parent, and values stay unique there', async () => {
    const { frontend } = await app.acme();
    await frontend.create('desks', { name: 'inbox' });
    await frontend.create('memos', { name: 'in inbox', code: 'A' });

    expect((await frontend.post('memos', { name: 'in inbox', code: 'A' })).status).toBe(400);
    expect(await frontend.read('memos')).toHaveLength(1);
  });
});
