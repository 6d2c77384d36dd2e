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

  const targetOf = ({ id }) => ({ viewAs: { adminUser: id }, organization: acme.slug });
  const inRunAs = (member, name) =>
    app.run(
      (strapi, target, name, id) =>
        strapi
          .plugin('multi-tenant')
          .service('scope')
          .runAs(target, () => globalThis.code[name]({ state: { user: { id } } }))
          .then(
            () => 'written',
            (error) => error.details?.code ?? error.message
          ),
      targetOf(member),
      name,
      member.id
    );

  it.each(['scoped', 'shared', 'query', 'builder', 'store', 'unscoped', 'runAs', 'knex', 'raw'])(
    'refuses a write in the callback of runAs: %s',
    async (name) => {
      await staff.add('tag', { name: 'Kept' });
      const before = [await names('tag'), await names('project')];

      expect(await inRunAs(frontend, name)).toBe('VIEW_ONLY');
      expect([await names('tag'), await names('project')]).toEqual(before);
      expect((await staff.in(acme).get(`/code/${name}`)).status).toBe(200);
    }
  );

  it('keeps a file’s contents, which Strapi deletes before its row', async () => {
    await frontend.upload('own.txt', {}, '/upload');
    const [{ url }] = (await frontend.get('/upload/files')).body.results;
    const status = async () => (await fetch(new URL(url, app.url))).status;

    expect([await inRunAs(frontend, 'file'), await status()]).toEqual(['VIEW_ONLY', 200]);
    await staff.read('/code/file');
    expect(await status()).not.toBe(200);
  });

  it('does not stop others who write at the same time', async () => {
    const rounds = Array.from({ length: 8 }, () =>
      Promise.all([inRunAs(frontend, 'knex'), frontend.get('/code/scoped')])
    );

    for (const [viewed, written] of await Promise.all(rounds))
      expect([viewed, written.status]).toEqual(['VIEW_ONLY', 200]);
  });

  it('lets a hook count each read, and a middleware that does not wait for its write', async () => {
    await frontend.add('page', { name: 'Counted' });
    const tags = () => app.run((strapi) => strapi.db.query('api::tag.tag').count());
    const count = (what) => app.run((_, what) => void (globalThis.counting = what), what);
    const [before, pages] = [await tags(), (await frontend.list('page')).length];

    await count('counter');
    const inPanel = await viewAs(frontend).list('page');
    const inCode = await app.run(
      (strapi, target) =>
        strapi
          .plugin('multi-tenant')
          .service('scope')
          .runAs(target, () => strapi.documents('api::page.page').findMany()),
      targetOf(frontend)
    );
    await count(null);

    expect([inPanel.length, inCode.length]).toEqual([pages, pages]);
    expect(await tags()).toBeGreaterThanOrEqual(before + 4);
  });

  it('records what the app writes on a read as the platform’s', async () => {
    const { documentId: subject } = (await viewAs(frontend).get('/code/scoped')).data;

    const { records } = await app.service('activity', 'list', {
      organization: acme.documentId,
      subject,
    });
    expect(records).toMatchObject([{ action: 'entry.create', actor: { kind: 'platform' } }]);
  });
});
