import { names } from '../support/client';
import { acme, app, DRAFT, draft, expectUnchanged, live, tag, writes } from './public-site.setup';

describe('a member of another group', () => {
  let colleague;
  beforeAll(async () => {
    colleague = (await app.user(await app.group('Team', { parent: acme.group }))).in(acme);
  });

  it('reads what a visitor does of the others’ entries', async () => {
    expect(names(await colleague.read('posts'))).toEqual(['Live', 'Other']);
    expect(await colleague.read('posts', DRAFT)).toEqual([]);
  });

  it('cannot change them, and is told so', () =>
    expectUnchanged(async () => {
      const statuses = (await writes(colleague)).map(({ status }) => status);
      expect(statuses).toEqual(Array(statuses.length).fill(403));
      await colleague.put(`tags/${tag.documentId}`, { posts: [] });
    }));

  it('cannot add a locale to them', async () => {
    await app.run((strapi) =>
      strapi.plugin('i18n').service('locales').create({ code: 'fr', name: 'French' })
    );
    const path = `pages/${(await acme.owner.create('pages', { name: 'About' })).documentId}`;
    const french = { locale: 'fr' };

    expect((await colleague.put(path, { name: 'Mine' }, french)).code).toBe('OUT_OF_REACH');
    await acme.owner.update(path, { name: 'À propos' }, { ...french, ...DRAFT });
    const page = await app.visitor.in(acme).read(path, { populate: 'localizations' });
    expect(page).toMatchObject({ name: 'About', localizations: [] });
  });

  it('cannot reach a draft or a private entry by cloning or linking', async () => {
    const clone = (strapi, documentId) =>
      strapi.documents('api::post.post').clone({ documentId, data: {} });
    const { body } = await colleague.attempt(clone, live.documentId);
    expect(JSON.stringify(body)).not.toContain('edited');
    const linked = await colleague.post('posts', { related: [draft.documentId] }, DRAFT);
    expect(linked.status).toBe(400);
  });
});
