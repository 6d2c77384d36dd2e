import { act } from '../../support/act';
import { useApp } from '../../support/app';
import { addFrench } from '../../support/locales';
import { localizedText, relation, userGroup } from '../../support/schemas';

const translated = { draftAndPublish: true, localized: true };

const app = useApp({
  types: {
    book: {
      ...translated,
      tenancy: { scoped: true },
      attributes: {
        name: localizedText,
        userGroup,
        chapters: relation('oneToMany', 'chapter', { mappedBy: 'book' }),
      },
    },
    chapter: {
      ...translated,
      tenancy: { scoped: true, attribute: 'book' },
      attributes: {
        name: localizedText,
        book: relation('manyToOne', 'book', { inversedBy: 'chapters' }),
      },
    },
  },
});

beforeAll(() => addFrench(app));

const DRAFT = { status: 'draft' };

async function newBook(who, name, more) {
  const { documentId } = await who.create('books', { name, ...more });
  await who.update(`books/${documentId}`, { name }, { locale: 'fr' });
  return documentId;
}

/** A chapter that is published in two locales, in the book "Old". */
async function world() {
  const people = await app.acme();
  const { frontend, engineering } = people;
  const old = await newBook(frontend, 'Old');
  const { documentId } = await frontend.create('chapters', { name: 'One', book: old });
  const path = `chapters/${documentId}`;
  await frontend.update(path, { name: 'Un', book: old }, { locale: 'fr' });

  /** The books of the English and French drafts, and then of the published versions. */
  async function books(who = engineering) {
    const found = [];
    for (const status of ['draft', 'published'])
      for (const locale of ['en', 'fr'])
        found.push((await who.read(path, { status, locale, populate: 'book' })).book?.name ?? '-');
    return found.join(' ');
  }
  return { ...people, old, documentId, path, books };
}

async function withNewDraftParent() {
  const made = await world();
  const next = await newBook(made.frontend, 'New');
  await made.frontend.update(made.path, { book: next }, DRAFT);
  return { ...made, next };
}

describe('a draft’s new parent in the same group', () => {
  it('goes live when the entry is published, one locale at a time', async () => {
    const { frontend, documentId, books } = await withNewDraftParent();
    expect(await books()).toBe('New New Old Old');

    await act(frontend, 'chapter', 'publish', { documentId, locale: 'en' });
    expect(await books()).toBe('New New New Old');
    expect((await app.service('audit', 'run')).findings).toEqual([]);
  });

  it('does not go live when it is set from the parent’s side', async () => {
    const { frontend, documentId, books } = await world();
    const next = await newBook(frontend, 'New');
    await frontend.update(`books/${next}`, { chapters: { connect: [documentId] } }, DRAFT);

    expect(await books()).toBe('New New Old Old');
  });

  it('is dropped with the draft', async () => {
    const { frontend, documentId, books } = await withNewDraftParent();
    await act(frontend, 'chapter', 'discardDraft', { documentId, locale: '*' });

    expect(await books()).toBe('Old Old Old Old');
  });

  it('is dropped with a draft in a locale that the parents lack', async () => {
    const { frontend, documentId, path, books } = await world();
    const english = async (name) => (await frontend.create('books', { name })).documentId;
    const [old, next] = [await english('Only'), await english('New')];
    await frontend.update(path, { book: old });
    await act(frontend, 'chapter', 'publish', { documentId, locale: 'fr' });
    await frontend.update(path, { book: next }, DRAFT);
    await act(frontend, 'chapter', 'discardDraft', { documentId, locale: '*' });

    expect(await books()).toBe('Only Only Only Only');
  });

  it('stays when the old parent is published again', async () => {
    const { frontend, old, books } = await withNewDraftParent();
    await act(frontend, 'book', 'publish', { documentId: old, locale: '*' });

    expect(await books()).toBe('New New Old Old');
  });

  it.each([
    ['old', 'New New - -'],
    ['next', 'Old Old Old Old'],
  ])('leaves the other parent when the %s one is deleted', async (which, expected) => {
    const made = await withNewDraftParent();
    await act(made.frontend, 'book', 'delete', { documentId: made[which], locale: '*' });

    expect(await made.books(made.frontend)).toBe(expected);
  });

  const moveAway = ({ engineering, backend }, book) =>
    engineering.put(`books/${book}`, { userGroup: backend.group.documentId }, DRAFT);

  it('takes the whole entry along when it moves', async () => {
    const made = await withNewDraftParent();
    await moveAway(made, made.next);

    expect(await made.books(made.backend)).toBe('New New New New');
    expect(await made.frontend.read('chapters')).toEqual([]);
  });

  it('keeps the old parent from moving until it is published', async () => {
    const made = await withNewDraftParent();
    expect((await moveAway(made, made.old)).code).toBe('PARENT_CHANGE_PENDING');
    expect(await made.books(made.frontend)).toBe('New New Old Old');

    await act(made.frontend, 'chapter', 'publish', { documentId: made.documentId, locale: '*' });
    expect((await moveAway(made, made.old)).status).toBe(200);
    expect(await made.backend.read('chapters')).toEqual([]);
  });
});

it('changes only the published version that db.query gives a parent in its group', async () => {
  const { frontend, documentId, books } = await world();
  const { id: book } = await frontend.create('books', { name: 'New' });
  await frontend.run((strapi, query) => strapi.db.query('api::chapter.chapter').update(query), {
    where: { documentId, locale: 'en', publishedAt: { $notNull: true } },
    data: { book },
  });

  expect(await books()).toBe('Old Old New Old');
});

it('moves every version at once to a parent in another group', async () => {
  const { engineering, frontend, backend, path, books } = await world();
  await engineering.update(path, { book: await newBook(backend, 'New') }, DRAFT);

  expect(await books(backend)).toBe('New New New New');
  expect(await frontend.read('chapters')).toEqual([]);
});

it.each(['create', 'update'])(
  'links every version of a dependant that a published %s takes into its group',
  async (action) => {
    const { engineering, backend, documentId, books } = await world();
    const data = { name: 'New', chapters: [documentId], userGroup: backend.group.documentId };

    if (action === 'create') await engineering.create('books', data);
    else
      await engineering.update(
        `books/${(await backend.create('books', {}, DRAFT)).documentId}`,
        data
      );

    expect(await books(backend)).toBe('New New New New');
  }
);
