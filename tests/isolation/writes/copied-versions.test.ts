import { act } from '../../support/act';
import { names } from '../../support/client';
import { itWith, STRAPI_HAS } from '../../support/features';
import { uid } from '../../support/schemas';
import { app } from '../host-app.setup';

const DRAFT = { status: 'draft' };

describe('a shared desk, which one booking can have', () => {
  const newDesk = () =>
    app.documents(uid('desk'), 'create', { data: { name: 'Window' }, status: 'published' });
  const deskOf = async (who, { documentId }, query) =>
    (await who.read(`bookings/${documentId}`, { populate: 'desk', ...query })).desk?.name;

  it('is not taken from another tenant’s published booking by publishing', async () => {
    const { frontend, rival } = await app.acme();
    const desk = (await newDesk()).documentId;
    const theirs = await rival.create('bookings', { desk });
    await rival.update(`bookings/${theirs.documentId}`, { desk: null }, DRAFT);

    const refused = await frontend.post('bookings', { desk });

    expect([refused.code, await deskOf(rival, theirs)]).toEqual(['LINK_IN_USE', 'Window']);
    await act(rival, 'booking', 'publish', { documentId: theirs.documentId });
    expect(await deskOf(frontend, await frontend.create('bookings', { desk }))).toBe('Window');
  });

  it('is not taken from another tenant’s draft by discarding one', async () => {
    const { frontend, rival } = await app.acme();
    const desk = (await newDesk()).documentId;
    const { documentId } = await frontend.create('bookings', { desk });
    await frontend.update(`bookings/${documentId}`, { desk: null }, DRAFT);
    const theirs = await rival.create('bookings', { desk }, DRAFT);

    await expect(act(frontend, 'booking', 'discardDraft', { documentId })).rejects.toThrow(
      'LINK_IN_USE'
    );

    expect(await deskOf(rival, theirs, DRAFT)).toBe('Window');
  });

  it('stays with another tenant’s published booking when the desk is published', async () => {
    const { frontend, rival } = await app.acme();
    const desk = (await newDesk()).documentId;
    const theirs = await rival.create('bookings', { desk });
    await rival.update(`bookings/${theirs.documentId}`, { desk: null }, DRAFT);
    const own = await frontend.create('bookings', {});

    const refused = await frontend.put(`desks/${desk}`, { booking: own.documentId });
    await frontend.update(`desks/${desk}`, { name: 'Renamed' });

    expect([refused.code, await deskOf(rival, theirs)]).toEqual(['LINK_IN_USE', 'Renamed']);
    expect(await deskOf(rival, theirs, DRAFT)).toBeUndefined();
  });

  it('passes between a tenant’s own bookings', async () => {
    const { frontend } = await app.acme();
    const desk = (await newDesk()).documentId;
    const first = await frontend.create('bookings', { desk });

    const second = await frontend.create('bookings', { desk });

    expect([await deskOf(frontend, first), await deskOf(frontend, second)]).toEqual([
      undefined,
      'Window',
    ]);
  });
});

describe('a shared desk, which many bookings can have', () => {
  const newDesk = async (name, status) =>
    (await app.documents(uid('desk'), 'create', { data: { name }, status })).documentId;
  const sparesOf = (who, { documentId }) =>
    Promise.all(
      ['published', 'draft'].map(
        async (status) =>
          (await who.read(`bookings/${documentId}`, { populate: 'spare', status })).spare?.name
      )
    );

  it.each(['published', 'draft'])(
    'changes no version of another tenant’s booking, from %s',
    async (status) => {
      const { frontend, rival } = await app.acme();
      const [old, next] = [await newDesk('old', 'published'), await newDesk('new', status)];
      const theirs = await rival.create('bookings', { spare: old });
      await rival.update(`bookings/${theirs.documentId}`, { spare: next }, DRAFT);

      await act(frontend, 'desk', 'publish', { documentId: next });
      await act(frontend, 'desk', 'discardDraft', { documentId: old });

      expect(await sparesOf(rival, theirs)).toEqual(['old', 'new']);
      await act(rival, 'booking', 'publish', { documentId: theirs.documentId });
      expect(await sparesOf(rival, theirs)).toEqual(['new', 'new']);
    }
  );

  it('reaches the published bookings that waited for it', async () => {
    const { frontend, rival } = await app.acme();
    const documentId = await newDesk('new', 'draft');
    const theirs = await rival.create('bookings', { spare: documentId }, DRAFT);
    await act(rival, 'booking', 'publish', { documentId: theirs.documentId });

    await act(frontend, 'desk', 'publish', { documentId });

    expect(await sparesOf(rival, theirs)).toEqual(['new', 'new']);
  });
});

describe.each(['draft', 'published'])(
  'a hidden link in a component that all locales share, %s',
  (status) => {
    async function productWithHiddenLink() {
      const { head, frontend, backend } = await app.acme();
      const notes = [
        await frontend.create('notes', { name: 'seen' }),
        await backend.create('notes', { name: 'hidden' }),
      ];
      const specs = { name: 'Specs', notes: notes.map((note) => note.documentId) };
      const { documentId } = await head.create(
        'products',
        {
          name: 'en',
          price: 1,
          userGroup: frontend.group.documentId,
          specs,
        },
        { status }
      );
      const path = `products/${documentId}`;
      const viewOf = async (who) => {
        const views = [];
        for (const locale of ['en', 'fr']) {
          const { price, specs } = await who.read(path, {
            locale,
            status,
            populate: 'specs.notes',
          });
          views.push([price, ...names(specs.notes)]);
        }
        return views;
      };
      return { head, frontend, path, specs, viewOf };
    }

    it('stays in the other locales when a shared field changes', async () => {
      const { head, frontend, path, specs, viewOf } = await productWithHiddenLink();
      const shared = STRAPI_HAS.componentsInNewLocales ? {} : { specs };
      await head.update(path, { name: 'fr', ...shared }, { locale: 'fr', status });

      await frontend.update(path, { price: 2 }, { status });

      expect(await viewOf(head)).toEqual(Array(2).fill([2, 'hidden', 'seen']));
      expect(await viewOf(frontend)).toEqual(Array(2).fill([2, 'seen']));
    });

    itWith('componentsInNewLocales')('comes along into a new locale, without showing', async () => {
      const { head, frontend, path, viewOf } = await productWithHiddenLink();
      const query = { locale: 'fr', status, populate: 'specs.notes' };

      const created = await frontend.update(path, { name: 'fr', price: 2 }, query);

      expect(await viewOf(head)).toEqual(Array(2).fill([2, 'hidden', 'seen']));
      expect(names(created.specs.notes)).toEqual(['seen']);
      expect(created.specs).toEqual((await frontend.read(path, query)).specs);
    });
  }
);

it('copies nothing to other locales from an entry that a hook has deleted', async () => {
  const { frontend } = await app.acme();

  const { name } = await frontend.run(({ db, documents }, product) => {
    globalThis.hooks = {
      'product.afterCreate': ({ result: { id } }) => db.query(product).delete({ where: { id } }),
    };
    return documents(product).create({ data: { name: 'Spam' } });
  }, uid('product'));

  expect([name, await frontend.read('products', DRAFT)]).toEqual(['Spam', []]);
});
