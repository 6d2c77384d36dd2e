import { app, newStaff, ok, PAGE, twoSites } from './site.setup';

const aliasesOf = async ({ editor }) =>
  (await editor.read('/webtools/url-alias/findMany')).map((alias) => alias.url_path).sort();

const route = (caller, path, query = {}) => caller.get('webtools/router', { path, ...query });

describe('webtools', () => {
  let acme, globex, ours, theirs;

  beforeAll(async () => {
    ({ acme, globex } = await twoSites());
    [ours, theirs] = [await acme.published('About'), await globex.published('About')];
    await acme.draft('Merger');
  });

  async function expectBothRouted() {
    expect((await route(acme.visitor, '/about')).data?.documentId).toBe(ours.documentId);
    expect((await route(globex.visitor, '/about')).data?.documentId).toBe(theirs.documentId);
  }

  it('routes one path to each site’s own page', expectBothRouted);

  it('takes no query that could test a hidden value', async () => {
    const filters = { createdBy: { resetPasswordToken: { $null: true } } };
    for (const query of [{ filters }, { populate: { url_alias: { filters } } }, { sort: 'name' }])
      expect((await route(acme.owner, '/about', query)).status).toBe(403);

    const query = { fields: ['name'], populate: ['url_alias'] };
    expect((await route(acme.owner, '/about', query)).data.url_alias).toHaveLength(1);
  });

  it('shows the address of a draft to its own tenant only', async () => {
    expect(await aliasesOf(acme)).toEqual(['/about', '/merger']);
    expect(await aliasesOf(globex)).toEqual(['/about']);
    expect(await acme.owner.read('webtools/url-alias')).toHaveLength(2);
    expect((await route(acme.owner, '/merger', { status: 'draft' })).data.name).toBe('Merger');

    for (const stranger of [app.visitor, globex.owner, await app.token(globex.group)]) {
      expect((await stranger.in(acme).get('webtools/url-alias')).status).toBe(403);
      expect((await route(stranger.in(acme), '/merger', { status: 'draft' })).status).toBe(404);
    }
  });

  it('generates all aliases of one tenant, and leaves the others’', async () => {
    const idsOf = async ({ owner }) => (await owner.read('webtools/url-alias')).map(({ id }) => id);
    const before = [await idsOf(acme), await idsOf(globex)];

    const body = { types: [PAGE], generationType: 'all' };
    await ok(globex.editor.post('/webtools/url-alias/generate', body));
    expect(await idsOf(acme)).toEqual(before[0]);
    expect(await idsOf(globex)).not.toEqual(before[1]);
    await expectBothRouted();
  });

  it('keeps an alias through a new publish, and deletes it with its page', async () => {
    const page = await globex.published('Offer');
    await ok(globex.editor.act('page', page, 'publish'));
    expect((await route(globex.visitor, '/offer')).data.name).toBe('Offer');

    await ok(globex.editor.remove('page', page));
    expect(await aliasesOf(globex)).toEqual(['/about']);
  });

  it('lets a page move to another organization once its alias is gone', async () => {
    const [from, to] = Object.values(await twoSites());
    const { documentId } = await from.published('Sold');
    const move = () =>
      app.run(
        (strapi, input) => {
          const tenancy = strapi.plugin('multi-tenant');
          return tenancy
            .service('scope')
            .runUnscoped(() => tenancy.service('ownership').move(input));
        },
        { contentType: PAGE, documentId, userGroup: to.group.documentId }
      );
    await expect(move()).rejects.toThrow('url_alias');

    const [alias] = await from.owner.read('webtools/url-alias');
    await ok(from.editor.post(`/webtools/url-alias/delete/${alias.documentId}`));
    await move();
    await ok(
      to.editor.post('/webtools/url-alias/generate', { types: [PAGE], generationType: 'all' })
    );

    expect((await route(to.visitor, '/sold')).data.documentId).toBe(documentId);
  });

  it('leaves the patterns to staff', async () => {
    const data = { pattern: '/[name]', contenttype: PAGE, languages: [] };
    const add = (admin) => admin.post('/webtools/url-pattern/create', { data });
    expect((await add(acme.editor)).code).toBe('PLATFORM_ONLY');
    await ok(add(await newStaff()));
  });
});
