import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { classOf } from '../../server/src/features/editors/admin-routes/classes';
import { ROOT } from '../support/database';
import { panel } from '../support/editors';
import { STRAPI_HAS } from '../support/features';
import { uid } from '../support/schemas';
import { app, colleague, editor, rival, routes, staff } from './almighty.setup';

describe('the classes of Strapi’s admin routes', () => {
  it('cover every route of a running app', () => {
    const unclassed = routes.filter(({ name }) => !/^multi-tenant::/.test(name) && !classOf(name));

    expect(unclassed.map(({ path }) => path)).toEqual([
      '/content-manager/later',
      '/content-manager/vouched',
    ]);
    expect(app.log.match(/(?<=not classed: )\S+/g)).toEqual(['content-manager::later.find']);
  });

  it.each(['admin', 'content-manager', 'content-releases', 'review-workflows'])(
    'cover the routes that %s has only with a licence',
    (name) => {
      const folder = join(ROOT, 'node_modules/@strapi', name, 'dist/server');
      const handlers = readdirSync(folder, { recursive: true, encoding: 'utf8' })
        .filter((file) => /routes\/.*\.js$/.test(file))
        .flatMap((file) => readFileSync(join(folder, file), 'utf8').match(/(?<=handler: ')[^']+/g))
        .filter(Boolean);

      expect(handlers.length).toBeGreaterThan(5);
      expect(handlers.filter((handler) => !classOf(`${name}::${handler}`))).toEqual([]);
    }
  );

  it('close a route that has none, unless the app vouches for it', async () => {
    expect((await editor.get('/content-manager/later')).code).toBe('PLATFORM_ONLY');
    expect(await staff.read('/content-manager/later')).toBe('later');
    expect(await editor.read('/content-manager/vouched')).toBe('vouched');
  });

  it('leave the routes of other plugins alone', async () => {
    expect(await editor.read('/outsider/hello')).toBe('hello');
  });

  it('keep another plugin’s route for staff where the app says so', async () => {
    expect((await editor.get('/outsider/settings')).code).toBe('PLATFORM_ONLY');
    expect(await staff.read('/outsider/settings')).toBe('settings');
  });

  it('close every route for staff to an editor who has all permissions', async () => {
    const closed = routes.filter(
      ({ name }) => classOf(name)?.access === 'staff' && !name.includes('transfer.runner')
    );
    const open = [];
    for (const { name, method, path } of closed) {
      const filled = path.replace(/:(\w+)/g, (_, key) => (key === 'model' ? uid('project') : '1'));
      const { code } = await editor.send(method, filled);
      if (code !== 'PLATFORM_ONLY') open.push(name);
    }

    expect(closed.length).toBeGreaterThan(50);
    expect(open).toEqual([]);
    if (STRAPI_HAS.openApiRoute)
      expect((await editor.get('/admin/openapi.json')).code).toBe('PLATFORM_ONLY');
  });

  it.each([
    ['/i18n/locales/1', { name: 'English', isDefault: true }],
    ['/upload/settings', { sizeOptimization: false, responsiveDimensions: false }],
    ['/upload/configuration', { pageSize: 20, sort: 'name:ASC' }],
    [`/content-manager/content-types/${uid('project')}/configuration`, {}],
  ])('let only staff change %s for all tenants', async (path, body) => {
    expect((await editor.put(path, body)).code).toBe('PLATFORM_ONLY');
    expect((await staff.put(path, body)).status).toBe(200);
  });

  it('let an editor load what the panel’s pages ask for', async () => {
    const paths = [
      ...['init', 'information', 'project-type', 'project-settings', 'guided-tour-meta']
        .concat('users/me', 'users/me/permissions', 'users', 'roles')
        .concat(
          STRAPI_HAS.sessionList ? 'users/me/sessions' : [],
          STRAPI_HAS.adminTokens ? 'admin-tokens' : []
        )
        .concat('permissions', 'homepage/layout', 'homepage/key-statistics')
        .map((path) => `/admin/${path}`),
      ...['init', 'content-types-settings', `content-types/${uid('project')}/configuration`]
        .concat('homepage/count-documents', 'homepage/recent-documents?action=update')
        .map((path) => `/content-manager/${path}`),
      ...['settings', 'configuration', 'files', 'folders', 'folder-structure'].map(
        (path) => `/upload/${path}`
      ),
      '/i18n/locales',
      '/i18n/settings',
    ];

    for (const path of paths) expect([path, (await editor.get(path)).status]).toEqual([path, 200]);
  });

  it('take the buttons for what is closed out of an editor’s panel', async () => {
    const offered = async (admin) =>
      (await admin.read('/admin/users/me/permissions'))
        .map(({ action }) => action)
        .filter((action) =>
          /configure|locale\.(create|update)|settings\.update|email/.test(action)
        );

    expect(await offered(editor)).toEqual([]);
    expect(await offered(staff)).toContain('plugin::i18n.locale.update');
  });

  it.each(['admin::api-token', 'admin::session', 'plugin::content-releases.release'])(
    'keep the Content Manager’s list of %s to staff',
    async (type) => {
      const path = `/content-manager/collection-types/${type}`;

      const [own, staffs] = [await editor.get(path), await staff.get(path)];

      // An older Strapi has no permission for these types, and refuses everyone.
      if (!STRAPI_HAS.hiddenTypePermissions && staffs.status === 403) expect(own.status).toBe(403);
      else expect([own.code, staffs.status]).toEqual(['PLATFORM_ONLY', 200]);
    }
  );

  it('show an editor only the roles of their colleagues', async () => {
    const [{ id }] = (await rival.read('/admin/users/me')).roles;
    const roles = await editor.read('/admin/roles');

    expect(roles.map(({ name }) => name)).toEqual([editor.email, colleague.email]);
    expect((await editor.get(`/admin/roles/${roles[1].id}/permissions`)).status).toBe(200);
    expect((await editor.get(`/admin/roles/${id}`)).status).toBe(404);
    expect((await staff.get(`/admin/roles/${id}`)).status).toBe(200);
  });

  it('let an editor filter those roles, and refuse a filter that is only text', async () => {
    const filters = { name: colleague.email };

    expect(await editor.read('/admin/roles', { filters })).toMatchObject([filters]);
    for (const query of ['filters=x', 'filters[0]=x'])
      expect((await editor.get(`/admin/roles?${query}`)).status).toBe(400);
  });
});

describe('a guarded type in an app that has a scoped one', () => {
  it('is closed in the panel to other tenants, and to an account in no group', async () => {
    await editor.add('workspace', { name: 'Plans' });

    expect(await colleague.list('workspace')).toMatchObject([{ name: 'Plans' }]);
    expect(await rival.list('workspace')).toEqual([]);
    expect(await panel(await app.admin()).list('workspace')).toEqual([]);
  });
});
