import { panel } from '../support/editors';
import { almightyEditor } from '../support/powers';
import { guards, relation, text, userGroup } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

export const USER = 'plugin::users-permissions.user';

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

const addedFileAction = (plugin) => {
  const [controller, routes] = [plugin.controllers['content-api'], plugin.routes['content-api']];
  const made = (part, context) => (typeof part === 'function' ? part(context) : part);
  plugin.controllers['content-api'] = (context) => ({
    ...made(controller, context),
    findRecent: async ({ query }) => ({ by: query.orderBy }),
  });
  plugin.routes['content-api'] = (context) => {
    const router = made(routes, context);
    const recent = { method: 'GET', path: '/recent', handler: 'content-api.findRecent' };
    return { ...router, routes: [...router.routes, recent] };
  };
  return plugin;
};

export const app = useSharedApp({
  types: {
    workspace: { router: guards(), attributes: { name: text, userGroup } },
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
  server: { openapi: { admin: { access: 'authenticated' } } },
  plugins: {
    // So that no mail leaves, should a route for staff ever be open.
    email: { config: { provider: 'nodemailer', providerOptions: { jsonTransport: true } } },
    outsider: { enabled: true, resolve: './src/plugins/outsider' },
  },
  files: {
    'src/extensions/content-manager/strapi-server.js': addedRoutes,
    'src/extensions/upload/strapi-server.js': addedFileAction,
    'src/plugins/outsider/package.json': JSON.stringify({
      name: 'outsider',
      strapi: { kind: 'plugin', name: 'outsider' },
    }),
    'src/plugins/outsider/strapi-server.js': {
      routes: [
        { method: 'GET', path: '/hello', handler: () => ({ data: 'hello' }) },
        {
          method: 'GET',
          path: '/settings',
          handler: () => ({ data: 'settings' }),
          config: { 'multi-tenant': { editors: false } },
        },
      ],
    },
  },
});

export let organization, member, editor, colleague, rival, staff, project, secrets, routes;

beforeAll(async () => {
  organization = await app.organization('Acme');
  const acme = await app.group('Acme', { organization });
  const globex = await app.group('Globex', { organization: await app.organization('Globex') });
  editor = await almightyEditor(app, acme, 'owner');
  colleague = await almightyEditor(app, acme);
  rival = panel(await app.admin({ group: globex }));
  staff = panel(await app.admin({ actions: 'super' }));
  member = await app.user(acme);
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
