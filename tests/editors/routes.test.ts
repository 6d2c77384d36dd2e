import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { classOf } from '../../server/src/rules/admin-routes/classes';
import { useApp } from '../support/app';
import { ROOT } from '../support/database';
import { panel } from '../support/editors';
import { almightyEditor } from '../support/powers';
import { relation, text, uid, userGroup } from '../support/schemas';

const USER = 'plugin::users-permissions.user';

/** Stands for a route that a later Strapi adds, and for one that the app vouches for. */
const addedRoutes = (plugin) => {
  plugin.controllers.later = { find: () => ({ data: 'later' }) };
  const config = { 'multi-tenant': { editors: true } };
  plugin.routes.admin.routes.push(
    { method: 'GET', path: '/later', handler: 'later.find' },
    { method: 'GET', path: '/vouched', handler: () => ({ data: 'vouched' }), config }
  );
  return plugin;
};

const app = useApp({
  types: {
    project: {
      tenancy: { scoped: true },
      attributes: {
        name: text,
        userGroup,
        accessKey: text,
        notes: { type: 'json' },
        pin: { type: 'password' },
        twin: relation('oneToOne', 'project'),
      },
    },
  },
  config: { media: true },
  server: { openapi: { admin: { access: 'authenticated' } } },
  plugins: {
    // So that no mail leaves, should a route for staff ever be open.
    email: { config: { provider: 'nodemailer', providerOptions: { jsonTransport: true } } },
    outsider: { enabled: true, resolve: './src/plugins/outsider' },
  },
  files: {
    'src/extensions/content-manager/strapi-server.js': addedRoutes,
    'src/plugins/outsider/package.json': JSON.stringify({
      name: 'outsider',
      strapi: { kind: 'plugin', name: 'outsider' },
    }),
    'src/plugins/outsider/strapi-server.js': {
      routes: [{ method: 'GET', path: '/hello', handler: () => ({ data: 'hello' }) }],
    },
  },
});

let organization, editor, colleague, rival, staff, project, secrets, routes;

beforeAll(async () => {
  organization = await app.organization('Acme');
  const acme = await app.group('Acme', { organization });
  const globex = await app.group('Globex', { organization: await app.organization('Globex') });
  editor = await almightyEditor(app, acme, 'owner');
  colleague = await almightyEditor(app, acme);
  rival = panel(await app.admin({ group: globex }));
  staff = panel(await app.admin({ actions: 'super' }));
  await app.user(acme);
  await app.token(acme);
  await colleague.post('/admin/admin-tokens', { name: 'Colleague’s token', lifespan: null });
  project = await colleague.add('project', { name: 'Pager', pin: 'Test-pin-1' });
  await colleague.post('/upload/folders', { name: 'Logos' });
  await colleague.upload('logo.txt', {}, '/upload');

  secrets = await app.run(async (strapi, USER) => {
    const tokens = { resetPasswordToken: 'hush-reset' };
    const fill = (uid, data) => strapi.db.query(uid).updateMany({ data: { ...tokens, ...data } });
    await fill('admin::user', { registrationToken: 'hush-registration' });
    await fill(USER, { confirmationToken: 'hush-confirmation' });
    const keys = await strapi.db.query('admin::api-token').findMany();
    return ['hush-', '$2a$', '$2b$', ...keys.flatMap((key) => [key.accessKey, key.encryptedKey])];
  }, USER);
  routes = await app.run((strapi) =>
    [strapi.admin, ...Object.values(strapi.plugins)]
      .flatMap(({ routes = {} }) => Object.values(routes))
      .filter(({ type }) => type === 'admin')
      .flatMap(({ prefix, routes }) =>
        routes.map(({ method, path, handler, info, config }) => ({
          name: `${info.pluginName}::${handler}`,
          method,
          path: (config?.prefix ?? prefix) + path,
        }))
      )
  );
});

const secretsIn = ({ body }) => secrets.filter((secret) => JSON.stringify(body).includes(secret));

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

  it('close every route for staff to an editor who has all permissions', async () => {
    const closed = routes.filter(
      ({ name }) => classOf(name)?.access === 'staff' && !name.includes('transfer.runner')
    );
    const open = [];
    for (const { name, method, path } of closed) {
      const { code } = await editor.send(method, path.replace(/:\w+/g, '1'));
      if (code !== 'PLATFORM_ONLY') open.push(name);
    }

    expect(closed.length).toBeGreaterThan(50);
    expect(open).toEqual([]);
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
        .concat('users/me', 'users/me/permissions', 'users/me/sessions', 'users', 'roles')
        .concat('permissions', 'admin-tokens', 'homepage/layout', 'homepage/key-statistics')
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

      expect((await editor.get(path)).code).toBe('PLATFORM_ONLY');
      expect((await staff.get(path)).status).toBe(200);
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
});

describe('secrets', () => {
  it('are left out of the colleagues that come with a role', async () => {
    const answer = await editor.get('/admin/roles', { populate: 'users' });
    const [user] = answer.data.find(({ name }) => name === colleague.email).users;

    expect(user.email).toBe(colleague.email);
    expect(Object.keys(user).filter((key) => /password|token/i.test(key))).toEqual([]);
  });

  it('are in no answer to an editor who has all permissions', async () => {
    const types = [uid('project'), USER, 'admin::user', 'admin::api-token'];
    const fillings = types.flatMap((model) =>
      ['twin', 'apiTokens', 'role'].map((targetField) => ({
        model,
        targetField,
        organization: organization.documentId,
      }))
    );
    const paths = routes
      .filter(({ method, name }) => method === 'GET' && !/runner|licenseTrial/.test(name))
      .flatMap(({ name, path }) =>
        fillings.map((filling) => {
          const id = name.startsWith('content-manager') ? project.documentId : colleague.id;
          return path.replace(/:(\w+)/g, (_, key) => filling[key] ?? (key === 'id' ? id : 1));
        })
      );
    const queries = ['', 'populate=*', 'populate=createdBy', 'populate=users.apiTokens'];
    const leaks = [];
    for (const path of new Set(paths)) {
      for (const query of queries) {
        const answer = await editor.get(`${path}?${query}`);
        if (secretsIn(answer).length > 0) leaks.push(`${path}?${query}`);
        if (query === '' && answer.status !== 200) break;
      }
    }

    expect(leaks).toEqual([]);
  });

  it.each([
    '/admin/users?fields=password as lastname',
    '/admin/users?select[0]=id&select[1]=password as lastname',
    '/admin/users?where[resetPasswordToken][$startsWith]=hush',
    '/admin/users?orderBy=resetPasswordToken',
    '/admin/roles?where[users][password][$startsWith]=$2',
    '/admin/roles?filters[permissions][apiToken][accessKey][$gt]=8',
    '/admin/roles?sort=permissions.apiToken.accessKey:asc',
    '/admin/roles?populate[users][fields][0]=reset_password_token as lastname',
    '/upload/folders?populate[createdBy][fields][0]=password as lastname',
    '/upload/files?where[createdBy][password][$startsWith]=$2',
    `/content-manager/relations/${uid('project')}/twin?where[pin][$startsWith]=$2`,
  ])('cannot be renamed, tested or sorted by with %s', async (path) => {
    const answer = await editor.get(path);

    expect([answer.status, secretsIn(answer)]).toEqual([400, []]);
  });

  it('do not include an app’s own fields of the same names', async () => {
    const data = { accessKey: 'door', notes: { password: 'wifi' } };
    await editor.add('project', data);
    const query = { filters: { accessKey: 'door' }, sort: 'accessKey:asc' };

    expect(await editor.list('project', query)).toMatchObject([data]);
  });

  it('do not include the key of an editor’s own admin token', async () => {
    const { data } = await editor.post('/admin/admin-tokens', { name: 'Own', lifespan: null });

    expect((await editor.read(`/admin/admin-tokens/${data.id}`)).accessKey).toBe(data.accessKey);
  });
});
