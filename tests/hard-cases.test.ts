import { act } from './support/act';
import { defineApp } from './support/app';
import { names } from './support/client';
import { CLIENT, createDatabase } from './support/database';
import { localizedText, relation, text, uid, userGroup } from './support/schemas';

const owned = (attributes, rest = {}) => ({
  tenancy: { scoped: true },
  ...rest,
  attributes: { name: text, userGroup, ...attributes },
});
const through = (attribute, attributes, rest = {}) => ({
  tenancy: { scoped: true, attribute },
  ...rest,
  attributes: { name: text, [attribute]: relation('manyToOne', attribute), ...attributes },
});

/** Hooks as apps write them. An entry's name says what its hook does. */
const lifecycles = {
  async beforeCreate({ params: { data } }) {
    const { db } = globalThis.strapi;
    const desks = db.query('api::desk.desk');
    if (data.name?.startsWith('moves ')) {
      const [, id, userGroup] = data.name.split(' ').map(Number);
      const inserting = new Promise((resolve) =>
        db.connection.on('query', ({ sql }) => /^insert into \S*memos\W /.test(sql) && resolve())
      );
      globalThis.outcome = inserting.then(() =>
        desks.update({ where: { id }, data: { userGroup } })
      );
    }
    if (!data.name?.startsWith('in ')) return;
    data.desk = (await desks.findOne({ where: { name: data.name.slice(3) } })).id;
  },
  afterCreate({ result: { name } }) {
    const { strapi } = globalThis;
    const log = () =>
      strapi
        .documents('api::log.log')
        .create({ data: { name } })
        .then(
          () => 'logged',
          (error) => error.message
        );
    if (name === 'later')
      globalThis.outcome = new Promise((resume) => (globalThis.resume = resume)).then(log);
  },
};

const LONG = 'quarterly-regional-compliance-and-certification-assessment';

const app = defineApp({
  config: { media: true },
  types: {
    book: owned(
      {
        name: localizedText,
        isbn: text,
        parent: relation('manyToOne', 'book', { inversedBy: 'children' }),
        children: relation('oneToMany', 'book', { mappedBy: 'parent' }),
      },
      { draftAndPublish: true, localized: true }
    ),
    chapter: through('book', { name: localizedText }, { draftAndPublish: true, localized: true }),
    review: through('book', {}, { draftAndPublish: true }),
    desk: owned({
      lamp: relation('oneToOne', 'lamp', { inversedBy: 'desk' }),
      twin: relation('oneToOne', 'lamp', { useJoinTable: false }),
      photos: { type: 'media', multiple: true },
    }),
    lamp: owned({ desk: relation('oneToOne', 'desk', { mappedBy: 'lamp' }) }),
    memo: through('desk', { code: { type: 'string', unique: true } }, { lifecycles }),
    imprint: owned(
      { name: localizedText },
      { single: true, draftAndPublish: true, localized: true }
    ),
    [LONG]: through('desk', {}),
    log: { attributes: { name: text, photos: { type: 'media', multiple: true } } },
  },
});

beforeAll(async () => {
  app.database = await createDatabase();
  // On PostgreSQL, everything here also runs outside the default schema.
  if (CLIENT === 'postgres') {
    await app.database.use((db) => db.raw('create schema content'));
    app.database.config.connection.schema = 'content';
  }
  await app.start();
  await app.run((strapi) =>
    strapi.plugin('i18n').service('locales').create({ code: 'fr', name: 'French' })
  );
});
afterAll(() => app.stop());

const query = (who, type, method, params) =>
  who.run(
    (strapi, uid, method, params) => strapi.db.query(uid)[method](params),
    uid(type),
    method,
    params
  );

/** Someone who belongs to Acme's front end and to Globex. */
async function withConsultant() {
  const world = await app.acme();
  const consultant = await app.user(world.frontend.group);
  await app.service('member', 'add', {
    userGroup: world.rival.group.documentId,
    user: consultant.id,
  });
  return { ...world, consultant };
}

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

describe('links', () => {
  it('to files survive a write that changes none of them', async () => {
    const { frontend, rival } = await app.acme();
    const upload = async (who, name) => (await who.upload(name)).body[0].id;
    const [kept, unused] = [
      await upload(frontend, 'kept.txt'),
      await upload(frontend, 'unused.txt'),
    ];
    const desk = await frontend.create('desks', { photos: [kept] });
    const log = await frontend.create('logs', { photos: [kept] });

    await frontend.update(`desks/${desk.documentId}`, { photos: { disconnect: [unused] } });
    await rival.update(`logs/${log.documentId}`, { photos: { connect: [] } });

    const photosOf = async (path) =>
      names((await frontend.read(path, { populate: 'photos' })).photos ?? []);
    expect([
      await photosOf(`desks/${desk.documentId}`),
      await photosOf(`logs/${log.documentId}`),
    ]).toEqual([['kept.txt'], ['kept.txt']]);
  });

  it('are not cloned into another organization', async () => {
    const { frontend, rival, consultant } = await withConsultant();
    const lamp = await frontend.create('lamps', {});
    const { documentId } = await frontend.create('desks', { lamp: lamp.documentId });
    const cloneTo = ({ group }) =>
      act(consultant, 'desk', 'clone', { documentId, data: { userGroup: group.documentId } });

    await expect(cloneTo(rival)).rejects.toThrow('LINK_ACROSS_ORGANIZATIONS');
    expect((await cloneTo(frontend)).entries).toHaveLength(1);
  });

  it('in a column stay inside one organization in createMany and updateMany', async () => {
    const { frontend, rival, consultant } = await withConsultant();
    const [own, foreign] = [await frontend.create('lamps', {}), await rival.create('lamps', {})];
    const { id } = await frontend.create('desks', {});
    const writes = {
      updateMany: (twin) => ({ where: { id }, data: { twin } }),
      createMany: (twin) => ({ data: [{ userGroup: frontend.group.id, twin }] }),
    };

    for (const [method, params] of Object.entries(writes)) {
      await expect(query(consultant, 'desk', method, params(foreign.id))).rejects.toThrow(
        'LINK_ACROSS_ORGANIZATIONS'
      );
      expect((await query(consultant, 'desk', method, params(own.id))).count).toBe(1);
    }
  });
});

describe('a single type', () => {
  it('has drafts and locales in each organization', async () => {
    const { frontend, backend, rival } = await app.acme();
    await frontend.update('imprint', { name: 'Acme' });
    await backend.update('imprint', { name: 'Acmé' }, { locale: 'fr', status: 'draft' });
    await rival.update('imprint', { name: 'Globex' }, { locale: 'fr' });

    expect((await frontend.read('imprint', { locale: 'fr', status: 'draft' })).name).toBe('Acmé');
    expect((await frontend.get('imprint', { locale: 'fr' })).status).toBe(404);
    expect((await rival.get('imprint')).status).toBe(404);
  });

  it('asks a member of several organizations which one they mean', async () => {
    const { frontend, rival, globex, consultant } = await withConsultant();
    await frontend.update('imprint', { name: 'Acme' });

    const answers = [
      await consultant.get('imprint'),
      await consultant.put('imprint', { name: 'Globex' }),
      await consultant.delete('imprint'),
    ];
    await consultant.in(globex).update('imprint', { name: 'Globex' });

    expect(answers.map(({ code }) => code)).toEqual(Array(3).fill('ORGANIZATION_REQUIRED'));
    expect(names([await frontend.read('imprint'), await rival.read('imprint')])).toEqual([
      'Acme',
      'Globex',
    ]);
  });
});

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

it('answers a malformed owner with a 4xx or ignores it, and never fails', async () => {
  const { frontend } = await app.acme();
  const { documentId } = await frontend.create('desks', {});
  const values = [
    true,
    1.5,
    -1,
    1e30,
    '',
    '\0',
    '9'.repeat(30),
    [[1]],
    [null],
    {},
    { id: 'x' },
    { id: {} },
    { id: null },
    { id: [1] },
    { documentId: { $ne: null } },
    { documentId: ['a'] },
    { documentId: 5 },
    { set: 'x' },
    { set: true },
    { connect: [{}] },
    { connect: true },
    { disconnect: [{}] },
    { disconnect: 'x' },
    { disconnect: true },
    { connect: [{ id: frontend.group.id, position: 5 }] },
  ];
  const failures = [];
  for (const value of values) {
    for (const [method, path, data] of [
      ['post', 'desks', { userGroup: value }],
      ['put', `desks/${documentId}`, { userGroup: value }],
      ['put', `desks/${documentId}`, { lamp: value }],
      ['post', 'multi-tenant/user-groups', { name: 'Team', parent: value }],
    ]) {
      if ((await frontend[method](path, data)).status >= 500)
        failures.push(`${method} ${JSON.stringify(data)}`);
    }
  }

  expect(failures).toEqual([]);
});
