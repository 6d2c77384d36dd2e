import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { ROOT } from './database';

/** JavaScript source for a value. Functions are copied as text, so they cannot use outer variables. */
export function source(value) {
  if (typeof value === 'function') {
    const text = String(value);
    const isMethod = /^(async\s+)?(?!function|async)\w+\s*\(/.test(text);
    return isMethod ? `Object.values({ ${text} })[0]` : `(${text})`;
  }
  if (Array.isArray(value)) return `[${value.map(source).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'undefined';
  return `{ ${Object.entries(value)
    .map(([key, item]) => `${JSON.stringify(key)}: ${source(item)}`)
    .join(', ')} }`;
}

const exported = (value) => `module.exports = ${source(value)};\n`;

function apiFiles(
  name,
  {
    router,
    attributes,
    // A type is shared unless something scopes it. With `tenancy: null` its schema says nothing.
    tenancy = router || attributes?.userGroup ? null : { scoped: false },
    draftAndPublish = false,
    localized,
    single,
    lifecycles,
    pluginOptions,
  }
) {
  const uid = `api::${name}.${name}`;
  const pluralName = name.replace(/y$/, 'ie') + 's';
  const factory = (kind, config) =>
    `module.exports = require('@strapi/strapi').factories.createCore${kind}('${uid}', ${source(config)});\n`;
  const schema = {
    kind: single ? 'singleType' : 'collectionType',
    collectionName: pluralName.replace(/-/g, '_'),
    info: { singularName: name, pluralName, displayName: name },
    options: { draftAndPublish },
    pluginOptions: {
      ...(tenancy && { 'multi-tenant': tenancy }),
      ...(localized && { i18n: { localized } }),
      ...pluginOptions,
    },
    attributes,
  };
  return {
    [`src/api/${name}/content-types/${name}/schema.json`]: JSON.stringify(schema),
    [`src/api/${name}/controllers/${name}.js`]: factory('Controller', undefined),
    [`src/api/${name}/services/${name}.js`]: factory('Service', undefined),
    [`src/api/${name}/routes/${name}.js`]: factory('Router', router && { config: router }),
    ...(lifecycles && {
      [`src/api/${name}/content-types/${name}/lifecycles.js`]: exported(lifecycles),
    }),
  };
}

/** Runs the function in the request's body as a custom controller would. */
const runPostedCode = async (ctx) => {
  const { code, args } = ctx.request.body;
  ctx.body = { result: await eval(code)(globalThis.strapi, ...args) };
};

const codeRoutes = [
  { method: 'POST', path: '/code', handler: 'code.run' },
  { method: 'POST', path: '/code-without-auth', handler: 'code.run', config: { auth: false } },
];

/** Waiting for the disk guards only against a power cut, and takes a fifth of a start. */
const SQLITE_POOL = {
  afterCreate(connection, done) {
    connection.pragma('synchronous = off');
    done();
  },
};

/** Writes a Strapi app into `folder`, in place of the one that may be there. */
export function writeApp(folder, options, database) {
  const {
    types = {},
    components = {},
    config = {},
    plugins = {},
    graphql,
    routes = [],
    server,
    files,
    env = {},
  } = options;
  const dependencies = {
    '@strapi/plugin-users-permissions': '*',
    ...(graphql && { '@strapi/plugin-graphql': '*' }),
  };
  const rowSecurity = process.env.ROW_SECURITY &&
    database.config.client === 'postgres' && { rowSecurity: true };
  const all = {
    'package.json': JSON.stringify({
      name: 'test-app',
      version: '0.0.0',
      dependencies,
      strapi: { telemetryDisabled: true },
    }),
    'public/uploads/.gitkeep': '',
    'config/database.js': exported({
      connection: {
        ...(database.config.client === 'sqlite' && { pool: SQLITE_POOL }),
        ...database.config,
      },
    }),
    'config/server.js': exported({
      host: '127.0.0.1',
      port: 0,
      app: { keys: ['test-key-1', 'test-key-2'] },
      logger: {
        updates: { enabled: false },
        startup: { enabled: false },
        config: { level: 'info' },
      },
      ...server,
    }),
    'config/admin.js': exported({
      auth: { secret: env.ADMIN_JWT_SECRET ?? 'test-admin-secret' },
      apiToken: { salt: 'test-token-salt' },
      transfer: { token: { salt: 'test-transfer-salt' } },
      secrets: { encryptionKey: 'test-encryption-key' },
      rateLimit: { enabled: false },
      serveAdminPanel: false,
    }),
    // Strapi 5.46 has admin tokens only behind this flag.
    'config/features.js': exported({ future: { adminTokens: true } }),
    'config/middlewares.js': exported(
      ['errors', 'security', 'cors', 'query', 'body', 'session', 'public']
        .map((name) => `strapi::${name}`)
        .concat('strapi::favicon')
    ),
    'config/plugins.js': exported({
      'multi-tenant': { enabled: true, resolve: ROOT, config: { ...rowSecurity, ...config } },
      'users-permissions': {
        config: { jwtSecret: env.JWT_SECRET ?? 'test-jwt-secret', ratelimit: { enabled: false } },
      },
      ...plugins,
    }),
    'src/api/code/controllers/code.js': exported({ run: runPostedCode }),
    'src/api/code/routes/code.js': exported({ routes: [...codeRoutes, ...routes] }),
    ...Object.assign({}, ...Object.entries(types).map(([name, type]) => apiFiles(name, type))),
    ...Object.fromEntries(
      Object.entries(components).map(([name, attributes]) => [
        `src/components/parts/${name}.json`,
        JSON.stringify({
          collectionName: `components_${name}`,
          info: { displayName: name },
          attributes,
        }),
      ])
    ),
    ...files,
  };

  for (const part of ['src', 'config'])
    rmSync(join(folder, part), { recursive: true, force: true });
  for (const [path, content] of Object.entries(all)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), typeof content === 'string' ? content : exported(content));
  }
}
