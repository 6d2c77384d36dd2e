import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

import { writeApp } from '../support/app-files';
import { command } from '../support/command';
import { createDatabase, ROOT } from '../support/database';
import { describeOnce } from '../support/once';
import { keptByStrapi, replacing } from '../support/patches';
import { guardedTypes, guards, scopedTypes, text, uid, userGroup } from '../support/schemas';

const required = (type, rest) => ({ type, required: true, ...rest });

const invoice = {
  tenancy: { scoped: true, public: true },
  draftAndPublish: true,
  attributes: {
    userGroup,
    code: required('string', { unique: true, minLength: 12, maxLength: 14 }),
    slug: required('uid'),
    contact: required('email'),
    stage: required('enumeration', { enum: ['in review', 'paid'] }),
    amount: required('decimal', { min: 5, max: 9 }),
    serial: required('biginteger'),
    due: required('date'),
    at: required('time'),
    body: required('blocks'),
    lines: required('component', { component: 'parts.line', repeatable: true, min: 2 }),
    extras: required('dynamiczone', { components: ['parts.line'] }),
  },
};

/** An app whose bootstrap does what a seed script would. */
const index = {
  async bootstrap({ strapi }) {
    const file = { hash: 'seeded', ext: '.txt', buffer: Buffer.from('Seeded'), size: 1 };
    await strapi.plugin('upload').provider.upload(file);
    await strapi.documents('api::workspace.workspace').create({ data: { name: 'Seeded' } });
  },
};

const { workspace, note, label } = guardedTypes;
const app = {};
let database;

beforeAll(async () => {
  mkdirSync(join(ROOT, '.tmp'), { recursive: true });
  app.folder = mkdtempSync(join(ROOT, '.tmp', 'app-'));
  database = await createDatabase();
});

afterAll(async () => {
  await database.drop();
  rmSync(app.folder, { recursive: true, force: true });
});

function verify(options, ...args) {
  writeApp(app.folder, options, database);
  return command(app, 'verify', '--scratch', 'server', ...args);
}

const failing = ({ json }) =>
  json.checks
    .filter(({ result }) => result !== 'isolated')
    .map(({ operation, result }) => `${operation} ${result}`);

it('passes a guarded app, and leaves its database and its files alone', async () => {
  const { status, stdout } = await verify({
    types: { workspace, note, label },
    files: { 'src/index.js': index },
  });

  expect(stdout).toMatch(/api::note.note\s+DELETE \/api\/notes\/:id\s+isolated/);
  expect(stdout).toMatch(/^(\d\d) of \1 checks passed\./m);
  expect(status).toBe(0);
  expect(await database.use((knex) => knex.schema.hasTable('workspaces'))).toBe(false);
  expect(readdirSync(join(app.folder, 'public/uploads'))).toEqual(['.gitkeep']);
});

describeOnce('on any database', () => {
  it('fails on each route that the app’s own code runs unscoped', async () => {
    const unscoped = (ctx, next) =>
      globalThis.strapi.service('plugin::multi-tenant.scope').runUnscoped(next);
    const types = Object.fromEntries(
      ['find', 'findOne', 'create', 'update', 'delete'].map((action) => [
        `open-${action.toLowerCase()}`,
        {
          router: { [action]: { middlewares: [unscoped] } },
          attributes: { name: text, userGroup },
        },
      ])
    );

    const result = await verify({ types }, '--json');

    expect(result.status).toBe(1);
    expect(failing(result).sort()).toEqual([
      'DELETE /api/open-deletes/:id leak',
      'GET /api/open-findones/:id leak',
      'GET /api/open-finds leak',
      'POST /api/open-creates leak',
      'PUT /api/open-updates/:id leak',
    ]);
  });

  it('fails where Strapi goes past the hooks that the core routes do not depend on', async () => {
    const writes = [
      'strapi.db.entityManager.updateMany',
      'strapi.db.entityManager.deleteMany',
      'strapi.entityValidator.validateEntityUpdate',
    ];
    const uploads = ['upload', 'replace', 'remove'].map(
      (method) => `the service plugin::upload.upload.${method}`
    );
    const replaceCron = (strapi) => (strapi.cron.add = () => undefined);
    const dropMiddlewares = (strapi) => {
      strapi.documents.use = () => () => undefined;
      const admin = strapi.server.api('admin');
      const { routes } = admin;
      const bare = (route) => ({ ...route, config: { ...route.config, middlewares: [] } });
      admin.routes = (router) => routes({ ...router, routes: router.routes.map(bare) });
    };
    const files = replacing([...writes, ...uploads], keptByStrapi, replaceCron, dropMiddlewares);

    const result = await verify({ types: { workspace, note, label }, files }, '--json');

    const { checks, uncovered } = result.json;
    const detailOf = (name) => checks.find(({ operation }) => operation === name).detail;
    expect([result.status, failing(result)]).toEqual([
      1,
      ['writes leak', 'documents leak', 'uploads leak', 'admin routes leak'],
    ]);
    for (const name of writes) expect(detailOf('writes')).toContain(name);
    for (const name of uploads) expect(detailOf('uploads')).toContain(name);
    expect(uncovered.map(({ subject }) => subject)).toContain('strapi.cron.add');
  });

  it('tries what a type shares, and finds a library’s drafts laid open', async () => {
    const sharing = (option, more) => ({
      tenancy: { scoped: true, [option]: true },
      draftAndPublish: true,
      attributes: { name: text, userGroup },
      ...more,
    });
    const types = {
      theme: sharing('library'),
      memo: sharing('inherit'),
      message: sharing('submissions'),
    };
    const index = {
      register({ strapi }) {
        // A controller's or a hook's unscoped read undoes the plugin's rule for a library's drafts.
        strapi.documents.use(async ({ uid, action, params }, next) => {
          if (uid !== 'api::theme.theme' || action !== 'findMany') return next();
          const found = await next();
          const where = { publishedAt: null, userGroup: { organization: { library: true } } };
          const drafts = await strapi
            .plugin('multi-tenant')
            .service('scope')
            .runUnscoped(() => strapi.db.query(uid).findMany({ where }));
          return params.status === 'draft' ? [...found, ...drafts] : found;
        });
      },
    };

    const sound = await verify({ types, graphql: true }, '--json');
    const leaky = await verify({ types, files: { 'src/index.js': index } }, '--json');

    expect([sound.status, failing(sound)]).toEqual([0, []]);
    expect(failing(leaky)).toEqual(['GET /api/themes leak']);
  });

  it('makes entries from demanding schemas, and tries GraphQL, single types and media', async () => {
    const types = {
      invoice,
      homepage: scopedTypes.homepage,
      coded: {
        tenancy: { scoped: true },
        attributes: { userGroup, code: required('string', { regex: '^X-\\d+$' }) },
      },
      odd: {
        tenancy: { scoped: true },
        attributes: { userGroup, code: required('string', { regex: '^Y$' }) },
      },
      desk: {
        router: { ...guards(), delete: { policies: ['global::never'] } },
        attributes: { name: text, userGroup },
      },
    };
    const files = {
      'src/policies/never.js': () => false,
      'samples.json': JSON.stringify({ [uid('coded')]: { code: 'X-{n}' } }),
    };
    const components = { line: { name: required('string') } };

    const { json } = await verify(
      { types, components, files, graphql: true },
      '--json',
      '--samples',
      'samples.json'
    );

    expect(json.error).toBeUndefined();
    const results = (type) =>
      json.checks
        .filter(({ contentType }) => contentType === type)
        .map(({ result, detail }) =>
          result === 'unproven' && type !== uid('odd') ? detail : result
        );
    const times = (count, result) => Array(count).fill(result);
    expect(results(uid('invoice'))).toEqual(times(11, 'isolated'));
    expect(results(uid('coded'))).toEqual(times(11, 'isolated'));
    expect(results(uid('homepage'))).toEqual(times(6, 'isolated'));
    expect(results('plugin::upload.file')).toEqual(times(6, 'isolated'));
    expect(results(uid('odd'))).toEqual(times(11, 'unproven'));
    expect(results(uid('desk'))).toEqual([
      ...times(4, 'isolated'),
      'closed',
      ...times(6, 'isolated'),
    ]);
  });

  it('lists what it did not try, takes waivers, and copes with a singular that is the plural', async () => {
    const named = (name, pluralName) => ({
      schema: {
        kind: 'collectionType',
        collectionName: `farm_${name}`,
        info: { singularName: name, pluralName, displayName: name },
        pluginOptions: { 'multi-tenant': { scoped: true } },
        attributes: { name: text, userGroup },
      },
    });
    const files = {
      'src/plugins/farm/package.json': JSON.stringify({
        name: 'farm',
        strapi: { kind: 'plugin', name: 'farm' },
      }),
      'src/plugins/farm/strapi-server.js': {
        contentTypes: { sheep: named('sheep', 'sheep'), barn: named('barn', 'barns') },
        register({ strapi }) {
          strapi.plugin('graphql').service('extension').shadowCRUD('plugin::farm.barn').disable();
        },
        routes: {
          'content-api': {
            type: 'content-api',
            routes: ['find', 'findOne', 'create', 'update', 'delete'].map((action) => ({
              method: 'GET',
              path: `/${action}/:a/:b`,
              handler: `sheep.${action}`,
            })),
          },
        },
        controllers: { sheep: { find() {}, findOne() {}, create() {}, update() {}, delete() {} } },
      },
      'waivers.json': JSON.stringify({
        [uid('odd')]: { '*': 'Its code comes from the till.' },
        [uid('tag')]: { 'GET /api/tags': 'Left over.' },
      }),
    };
    const types = {
      odd: {
        tenancy: { scoped: true },
        attributes: { userGroup, code: required('string', { regex: '^Y$' }) },
      },
      tag: { attributes: { name: text } },
    };
    const plugins = { farm: { enabled: true, resolve: './src/plugins/farm' } };

    const { status, json } = await verify(
      { types, files, plugins, graphql: true },
      '--json',
      '--waivers',
      'waivers.json'
    );

    const of = (type) => json.checks.filter(({ contentType }) => contentType === type);
    expect(of('plugin::farm.sheep').map(({ result }) => result)).toEqual(Array(5).fill('isolated'));
    expect(of(uid('odd'))[0]).toMatchObject({
      result: 'waived',
      detail: expect.stringContaining('till'),
    });
    expect(json.uncovered.map(({ subject }) => subject)).toEqual(
      expect.arrayContaining(['plugin::farm.barn', 'POST /api/code', uid('tag'), 'plugin::farm'])
    );
    expect([status, json.unusedWaivers]).toEqual([0, [`${uid('tag')} GET /api/tags`]]);
  });
});
