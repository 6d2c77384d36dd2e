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
