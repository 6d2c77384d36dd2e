import { act } from '../../support/act';
import { app, LONG, query } from '../library.setup';

describe('an entry on a path', () => {
  const bookOf = async (who, path, options) =>
    (await who.read(path, { populate: 'book', ...options })).book?.name;

  async function translatedBook(who) {
    const book = await who.create('books', { name: 'English' });
    await who.update(`books/${book.documentId}`, { name: 'French' }, { locale: 'fr' });
    return book;
  }

  it('keeps the locale of its parent that it was given', async () => {
    const { frontend } = await app.acme();
    const { documentId } = await translatedBook(frontend);
    const review = await frontend.create('reviews', { book: { documentId, locale: 'fr' } });
    const path = `reviews/${review.documentId}`;
    expect(await bookOf(frontend, path)).toBe('French');

    await act(frontend, 'book', 'publish', { documentId, locale: '*' });
    await act(frontend, 'review', 'discardDraft', { documentId: review.documentId });
    expect(await bookOf(frontend, path, { status: 'draft' })).toBe('French');

    await frontend.update(path, { book: { documentId, locale: 'en' } });
    expect(await bookOf(frontend, path)).toBe('English');
  });

  it('is linked to its parent’s translation once there is one', async () => {
    const { frontend } = await app.acme();
    const book = await frontend.create('books', { name: 'English' });
    const { documentId } = await frontend.create('chapters', { book: book.documentId });
    const path = `chapters/${documentId}`;
    await frontend.update(path, { name: 'Un' }, { locale: 'fr' });
    await frontend.update(`books/${book.documentId}`, { name: 'French' }, { locale: 'fr' });
    await frontend.update(path, { book: book.documentId }, { locale: 'fr' });

    expect(await bookOf(frontend, path, { locale: 'fr' })).toBe('French');
    expect(await bookOf(frontend, path)).toBe('English');
  });

  it.each([
    ['published entry of a draft', null, '2024-01-01'],
    ['draft of a published entry', '2024-01-01', null],
  ])('moves with its parent, also as db.query’s %s', async (_, parentAt, childAt) => {
    const { frontend, backend, engineering } = await app.acme();
    const book = await query(frontend, 'book', 'create', {
      data: { locale: 'en', publishedAt: parentAt },
    });
    await query(frontend, 'review', 'create', { data: { book: book.id, publishedAt: childAt } });
    await query(engineering, 'book', 'update', {
      where: { id: book.id },
      data: { userGroup: backend.group.id },
    });

    expect([
      await query(frontend, 'review', 'count'),
      await query(backend, 'review', 'count'),
    ]).toEqual([0, 1]);
  });

  it('works with a long table name, and is deleted by a filter across relations', async () => {
    const { frontend, rival } = await app.acme();
    for (const who of [frontend, rival]) {
      const desk = await who.create('desks', { name: 'old' });
      await who.create(`${LONG}s`, { desk: desk.documentId });
    }

    expect(await query(frontend, LONG, 'deleteMany', { where: { desk: { name: 'old' } } })).toEqual(
      { count: 1 }
    );
    expect(await rival.read(`${LONG}s`)).toHaveLength(1);
  });
});
