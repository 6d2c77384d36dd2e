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

  it.each(['scoped', 'shared', 'query', 'builder', 'store', 'unscoped', 'runAs', 'knex', 'raw'])(
    'refuses a write of custom code in a GET route: %s',
    async (name) => {
      await staff.add('tag', { name: 'Kept' });
      const before = [await names('tag'), await names('project')];

      expect((await viewAs(frontend).get(`/code/${name}`)).code).toBe('VIEW_ONLY');
      expect([await names('tag'), await names('project')]).toEqual(before);
      expect((await staff.in(acme).get(`/code/${name}`)).status).toBe(200);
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
      expect([viewed.code, written.status]).toEqual(['VIEW_ONLY', 200]);
  });
});
