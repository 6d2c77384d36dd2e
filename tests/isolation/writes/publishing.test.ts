import { act } from '../../support/act';
import { names } from '../../support/client';
import { app } from '../library.setup';

it('keeps a tree of drafts and shared fields whole through publishing in every locale', async () => {
  const { engineering, frontend, backend } = await app.acme();
  const { documentId } = await frontend.create('books', { name: 'Series', isbn: '1' });
  for (const [who, name] of [
    [frontend, 'Own'],
    [backend, 'Hidden'],
  ])
    await engineering.create('books', {
      name,
      parent: documentId,
      userGroup: who.group.documentId,
    });
  await frontend.update(
    `books/${documentId}`,
    { name: 'Série', isbn: '2' },
    { locale: 'fr', status: 'draft' }
  );
  await act(frontend, 'book', 'publish', { documentId, locale: '*' });
  await act(frontend, 'book', 'discardDraft', { documentId, locale: '*' });

  for (const status of ['draft', 'published']) {
    const read = (who) => who.read(`books/${documentId}`, { status, populate: 'children' });
    expect(await read(frontend)).toMatchObject({ isbn: '2', children: [{ name: 'Own' }] });
    expect(names((await read(engineering)).children)).toEqual(['Hidden', 'Own']);
  }
});
