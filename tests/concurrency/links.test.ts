import { useApp } from '../support/app';
import { editorsOf } from '../support/editors';
import { relation, text, uid, userGroup } from '../support/schemas';
import { describeOnServers, gateOf, publish, statuses, stopsWrites } from './gate';

const owned = (attributes, rest) => ({
  tenancy: { scoped: true },
  attributes: { name: text, userGroup, ...attributes },
  ...rest,
});

const types = {
  book: owned(
    {
      log: { type: 'json' },
      notes: relation('oneToMany', 'note', { mappedBy: 'book' }),
      authors: relation('manyToMany', 'author', { inversedBy: 'books' }),
      cards: relation('oneToMany', 'card', { mappedBy: 'shelf' }),
      badge: relation('oneToOne', 'card', { inversedBy: 'holder' }),
      quote: { type: 'component', component: 'parts.quote' },
    },
    { draftAndPublish: true }
  ),
  author: owned(
    { books: relation('manyToMany', 'book', { mappedBy: 'authors' }) },
    { draftAndPublish: true }
  ),
  note: {
    tenancy: { scoped: true, attribute: 'book' },
    attributes: { book: relation('manyToOne', 'book', { inversedBy: 'notes' }) },
  },
  card: owned({
    source: relation('manyToOne', 'book'),
    shelf: relation('manyToOne', 'book', { inversedBy: 'cards' }),
    holder: relation('oneToOne', 'book', { mappedBy: 'badge' }),
  }),
  seat: owned({ code: { type: 'string', unique: true, default: 'main' } }),
};

/** Publishing a book also writes the card that a header names, awaited or not. */
function touchesCards({ strapi }) {
  const touch = (header) => {
    const documentId = strapi.requestContext.get()?.get(header);
    return documentId && strapi.documents('api::card.card').update({ documentId, data: {} });
  };
  strapi.documents.use(async ({ action }, next) => {
    const result = await next();
    if (action === 'publish') Promise.resolve(touch('X-Later')).catch(() => undefined);
    return result;
  });
  strapi.db.lifecycles.subscribe({
    models: ['api::book.book'],
    beforeUpdate: ({ params }) => void params.data.log?.push('saved'),
    afterUpdate: () => touch('X-Now'),
  });
}

describeOnServers('a publish', () => {
  const app = useApp({
    types,
    components: { quote: { author: relation('oneToOne', 'author') } },
    files: { 'src/index.js': { register: stopsWrites, bootstrap: touchesCards } },
  });
  const gate = gateOf(app);
  const draft = { status: 'draft' };

  afterEach(() => gate.open());

  /** The second write must wait for the first, and both must succeed. */
  async function oneAfterTheOther(who, first, second) {
    const pending = [await gate.stop(who, first), await gate.blocked(second)];
    expect((await gate.open(...pending)).flatMap(({ error }) => error ?? [])).toEqual([]);
  }

  /** The names of all the rows that any version of an entry links to. */
  const linked = (type, attribute, { documentId }) =>
    app.run(
      async (strapi, uid, attribute, documentId) => {
        const { joinTable, target } = strapi.db.metadata.get(uid).attributes[attribute];
        const { tableName } = strapi.db.metadata.get(target);
        const rows = await strapi.db.query(uid).findMany({ where: { documentId } });
        return strapi.db
          .connection(`${joinTable.name} as l`)
          .join(`${tableName} as t`, 't.id', `l.${joinTable.inverseJoinColumn.name}`)
          .whereIn(
            `l.${joinTable.joinColumn.name}`,
            rows.map(({ id }) => id)
          )
          .pluck('t.name');
      },
      uid(type),
      attribute,
      documentId
    );

  it.each(['source', 'shelf'])(
    'does not bring back a link that is being removed: %s',
    async (link) => {
      const { head, frontend, backend } = await app.acme();
      const [old, next] = [
        await frontend.create('books', { name: 'old' }),
        await backend.create('books', { name: 'new' }),
      ];
      const card = await backend.create('cards', {});
      await head.update(`cards/${card.documentId}`, { [link]: old.documentId });

      await oneAfterTheOther(
        head,
        (who) => who.put(`cards/${card.documentId}`, { [link]: next.documentId }),
        () => publish(frontend, 'book', old)
      );

      expect(await linked('card', link, card)).toEqual(['new', 'new']);
    }
  );

  it('waits for the deletion of an entry that links to it', async () => {
    const { frontend } = await app.acme();
    const book = await frontend.create('books', {});
    const card = await frontend.create('cards', { source: book.documentId });

    await oneAfterTheOther(
      frontend,
      (who) => who.delete(`cards/${card.documentId}`),
      () => publish(frontend, 'book', book)
    );
  });

  it('does not take back a dependant that another parent is taking', async () => {
    const { head, frontend, backend } = await app.acme();
    const [old, next] = [await frontend.create('books', {}), await backend.create('books', {})];
    const note = await frontend.create('notes', { book: old.documentId });

    await oneAfterTheOther(
      head,
      (who) =>
        who.put(`books/${next.documentId}`, { notes: { connect: [note.documentId] } }, draft),
      () => publish(head, 'book', old)
    );

    expect([(await frontend.read('notes')).length, (await backend.read('notes')).length]).toEqual([
      0, 1,
    ]);
  });

  it('does not take back the target of a one-to-one link', async () => {
    const { frontend } = await app.acme();
    const badge = (await frontend.create('cards', { name: 'badge' })).documentId;
    const [loser, taker] = [
      await frontend.create('books', { badge }, draft),
      await frontend.create('books', {}, draft),
    ];

    await oneAfterTheOther(
      frontend,
      (who) => who.put(`books/${taker.documentId}`, { badge }, draft),
      () => publish(frontend, 'book', loser)
    );

    expect([await linked('book', 'badge', loser), await linked('book', 'badge', taker)]).toEqual([
      [],
      ['badge'],
    ]);
  });

  it('keeps its links to a draft that is being published for the first time', async () => {
    const { frontend } = await app.acme();
    for (const link of ['authors', 'quote']) {
      const author = await frontend.create('authors', { name: 'Ada' }, draft);
      const value = link === 'quote' ? { author: author.documentId } : [author.documentId];
      const book = await frontend.create('books', { [link]: value }, draft);

      await oneAfterTheOther(
        frontend,
        (who) => publish(who, 'author', author),
        () => publish(frontend, 'book', book)
      );

      const live = await frontend.read(`books/${book.documentId}`, {
        populate: ['authors', 'quote.author'],
      });
      expect(live.quote?.author ?? live.authors[0]).toMatchObject({ name: 'Ada' });
    }
  });

  it('of two drafts that link to each other keeps their link', async () => {
    const { frontend } = await app.acme();
    const pairs = [];
    for (let n = 0; n < 8; n += 1) {
      const author = await frontend.create('authors', { name: `author ${n}` }, draft);
      pairs.push([author, await frontend.create('books', { authors: [author.documentId] }, draft)]);
    }

    const answers = await Promise.all(
      pairs.flatMap(([author, book]) => [
        publish(frontend, 'author', author),
        publish(frontend, 'book', book),
      ])
    );

    expect(new Set(statuses(answers))).toEqual(new Set([200]));
    const live = await frontend.read('books', { populate: 'authors' });
    expect(live.map(({ authors }) => authors.length)).toEqual(Array(8).fill(1));
  });

  it('or a create waits for a unique value that is a default', async () => {
    const { frontend } = await app.acme();

    const first = await gate.stop(frontend, (who) => who.post('seats', {}));
    const second = await gate.blocked(() => frontend.post('seats', {}));

    expect(statuses(await gate.open(first, second))).toEqual([201, 400]);
  });

  describe('that meets a deadlock', () => {
    async function opponent() {
      const { frontend: editor } = await editorsOf(app);
      const member = await app.user(editor.group);
      const [card, book] = [await editor.add('card', {}), await editor.add('book', {})];
      // It writes more than the publish, so MariaDB spares it, and waits last, so PostgreSQL does.
      const write = (strapi, card, book) =>
        strapi.db.transaction(async () => {
          const cards = strapi.documents('api::card.card');
          await cards.update({ documentId: card, data: {} });
          for (let n = 0; n < 20; n += 1) await cards.create({ data: {} });
          await strapi.documents('api::book.book').update({ documentId: book, data: {} });
        });
      const other = await gate.stop(
        member,
        (who) => who.attempt(write, card.documentId, book.documentId),
        'card'
      );
      const live = () => member.get(`books/${book.documentId}`);
      return { editor, member, card, book, other, live };
    }

    it.each(['X-Now', 'X-Later'])(
      'is stored once or not at all, with a write at %s',
      async (header) => {
        const { editor, card, book, other, live } = await opponent();

        const own = await gate.blocked(() =>
          editor.with({ [header]: card.documentId }).act('book', book, 'publish', { log: [] })
        );

        const [, { status }] = await gate.open(other, own);
        expect([
          [200, ['saved']],
          [409, undefined],
        ]).toContainEqual([status, (await live()).data?.log]);
      }
    );

    it('is reported as stored only if it is, where the app catches the error and commits', async () => {
      const { member, card, book, other, live } = await opponent();
      const write = (strapi, card, book) =>
        strapi.db.transaction(async () => {
          await strapi.documents('api::book.book').publish({ documentId: book });
          await strapi
            .documents('api::card.card')
            .update({ documentId: card, data: {} })
            .catch(() => undefined);
        });

      const own = await gate.blocked(() => member.attempt(write, card.documentId, book.documentId));

      const [, answer] = await gate.open(other, own);
      expect([
        [200, 200],
        [409, 404],
      ]).toContainEqual([answer.status, (await live()).status]);
    });
  });
});
