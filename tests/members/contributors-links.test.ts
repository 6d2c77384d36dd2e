import { app, DRAFT, tenant, url } from '../sharing/sharing.setup';

let owner, writer;

beforeAll(async () => {
  const acme = await tenant('Acme');
  [owner, writer] = [acme.owner, await app.user(acme.group, 'contributor')];
});

describe('a contributor’s draft', () => {
  it('takes a many-to-many link that the other type declares', async () => {
    const [topic, post] = [await owner.create('topics', {}), await owner.create('posts', {})];
    const linked = async (query) =>
      (await owner.read(url('posts', post), { populate: 'featuredIn', ...query })).featuredIn
        .length;

    await writer.update(url('posts', post), { featuredIn: [topic.documentId] }, DRAFT);

    expect([await linked(DRAFT), await linked()]).toEqual([1, 0]);
  });

  it('does not turn the published version to another locale of its parent', async () => {
    const page = await owner.create('pages', {});
    await owner.update(url('pages', page), { name: 'Bonjour' }, { locale: 'fr' });
    const caption = await owner.create('captions', { page: page.documentId });
    const turn = (who) =>
      who.put(
        url('captions', caption),
        { page: { documentId: page.documentId, locale: 'fr' } },
        DRAFT
      );

    const localeOf = async (status) =>
      (await owner.read(url('captions', caption), { status, populate: 'page' })).page.locale;

    expect((await turn(writer)).status).toBe(200);
    expect([await localeOf('draft'), await localeOf('published')]).toEqual(['fr', 'en']);
  });
});
