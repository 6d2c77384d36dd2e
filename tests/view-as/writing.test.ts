import { uid } from '../support/schemas';
import { acme, app, frontend, staff, viewAs } from './view-as.setup';

const names = async (type) => (await staff.list(type)).map(({ name }) => name);

describe('a view as a member', () => {
  it('refuses the panel’s writes, and offers none', async () => {
    const page = await frontend.add('page', { name: 'Kept' });
    const view = viewAs(frontend);
    const answers = [
      await view.save('page', page, { name: 'Changed' }),
      await view.act('page', page, 'publish'),
      await view.remove('page', page),
      await view.post(`/content-manager/collection-types/${uid('tag')}`, { name: 'Shared' }),
      await view.post('/upload/folders', { name: 'New', parent: null }),
      await view.put('/admin/users/me', { firstname: 'Changed' }),
      await view.post('/multi-tenant/manage/organizations', { data: { name: 'New' } }),
    ];

    expect(answers.map(({ status, code }) => [status, code])).toEqual(
      answers.map(() => [403, 'VIEW_ONLY'])
    );
    expect(await view.list('page')).toMatchObject([{ name: 'Kept', tenancy: { may: [] } }]);
    expect((await view.post('/admin/permissions/check', { permissions: [] })).status).toBe(200);
    expect((await frontend.save('page', page, { name: 'Changed' })).status).toBe(200);
  });

  const WRITES = ['scoped', 'shared', 'query', 'builder', 'store', 'unscoped', 'knex', 'raw'];
  const stored = async () => [
    await names('tag'),
    await names('project'),
    await app.run((strapi) => strapi.store.get({ type: 'test', key: 'written' })),
  ];
  const reset = async () => {
    await staff.add('tag', { name: 'Kept' });
    await app.run((strapi) => strapi.store.delete({ type: 'test', key: 'written' }));
    return stored();
  };

  it.each([...WRITES, 'runAs'])('drops a write of custom code in a GET route: %s', async (name) => {
    const before = await reset();

    expect((await viewAs(frontend).get(`/code/${name}`)).status).toBe(200);
    expect(await stored()).toEqual(before);
    expect((await frontend.get(`/code/${name}`)).status).toBe(200);
    expect(await stored()).not.toEqual(before);
  });

  it.each([...WRITES, 'increment'])(
    'works although a hook writes on each read, and a middleware does without waiting: %s',
    async (name) => {
      await frontend.add('page', { name: 'Counted' });
      const [before, pages] = [await reset(), (await frontend.list('page')).length];
      const count = (what) => app.run((_, what) => void (globalThis.counting = what), what);
      const target = { viewAs: { adminUser: frontend.id }, organization: acme.slug };

      await count(name);
      const inPanel = await viewAs(frontend).list('page');
      const inCode = await app.run(
        (strapi, target) =>
          strapi
            .plugin('multi-tenant')
            .service('scope')
            .runAs(target, () => strapi.documents('api::page.page').findMany()),
        target
      );
      await count(null);

      expect([inPanel.length, inCode.length]).toEqual([pages, pages]);
      expect(await stored()).toEqual(before);
    }
  );

  it('keeps a file’s contents, which Strapi deletes before its row', async () => {
    await frontend.upload('own.txt', {}, '/upload');
    const [{ url }] = (await frontend.get('/upload/files')).body.results;
    const status = async () => (await fetch(new URL(url, app.url))).status;

    expect([(await viewAs(frontend).get('/code/file')).code, await status()]).toEqual([
      'VIEW_ONLY',
      200,
    ]);
    await staff.read('/code/file');
    expect(await status()).not.toBe(200);
  });

  it('does not stop others who write at the same time', async () => {
    const rounds = Array.from({ length: 8 }, () =>
      Promise.all([viewAs(frontend).get('/code/knex'), frontend.get('/code/scoped')])
    );

    for (const [viewed, written] of await Promise.all(rounds))
      expect([viewed.data, written.data.id]).toEqual([[], expect.any(Number)]);
  });
});
