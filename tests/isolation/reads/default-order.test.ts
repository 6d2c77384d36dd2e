import { CLIENT } from '../../support/database';
import { app, query } from '../library.setup';

it('gives the oldest entries first where code asks for no order', async () => {
  const { head, frontend, backend } = await app.acme();
  await backend.create('lamps', { name: 'c' });
  await frontend.create('lamps', { name: 'b' });
  await backend.create('lamps', { name: 'a' });

  expect((await query(head, 'lamp', 'findMany', {})).map(({ name }) => name)).toEqual([
    'c',
    'b',
    'a',
  ]);
  expect((await query(head, 'lamp', 'findOne', {})).name).toBe('c');
});

// The other databases choose by their statistics, with the plugin and without it.
(CLIENT === 'sqlite' ? it : it.skip)(
  'finds the same version of a document as unscoped code',
  async () => {
    const { frontend } = await app.acme();
    const { documentId } = await frontend.create('books', {}, { locale: 'fr', status: 'draft' });
    await frontend.update(`books/${documentId}`, {}, { locale: 'en', status: 'draft' });
    const first = (strapi, where) => strapi.db.query('api::book.book').findOne({ where });

    expect(await frontend.run(first, { documentId })).toEqual(await app.run(first, { documentId }));
  }
);
