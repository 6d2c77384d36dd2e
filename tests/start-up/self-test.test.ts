import { readdirSync } from 'node:fs';
import { join } from 'node:path';

import { withApp } from '../support/app';
import { source } from '../support/app-files';
import { editorsOf } from '../support/editors';
import { FILE, FOLDER } from '../support/fixtures';
import { describeOnce } from '../support/once';
import { text, uid, userGroup } from '../support/schemas';

const types = {
  page: { tenancy: { scoped: true }, draftAndPublish: true, attributes: { name: text, userGroup } },
};
const config = { storagePrefix: true };

const upload = (name) => `the service plugin::upload.${name}`;
const panel = (name) => `the service plugin::content-manager.${name}`;

/** The patches that a start sends a call to, under the names that the plugin gives them. */
const TRIED = {
  features: [
    ...['upload', 'replace', 'remove'].map((method) => upload(`upload.${method}`)),
    ...['file.deleteByIds', 'folder.update', 'folder.setPathIdAndPath'].map(upload),
    ...['findPage', 'findMany', 'findLocales'].map((method) => panel(`document-manager.${method}`)),
    ...['validate', 'sanitize'].map((name) => `strapi.contentAPI.${name}.input`),
    'strapi.auth.verify',
  ],
  'knex and storage': [
    ...['runner', 'transaction'].map((method) => `strapi.db.connection.client.${method}`),
    ...['file.getFolderPath', 'provider.checkFileSize', 'folder.deleteByIds'].map(upload),
    'strapi.plugins.upload.provider.uploadStream',
  ],
  queries: ['count', 'createMany', 'updateMany', 'delete', 'deleteMany', 'updateRelations'].map(
    (method) => `strapi.db.entityManager.${method}`
  ),
};

const ONLY_IN_PLACE = [
  'strapi.eventHub.on',
  'the service plugin::i18n.localizations.syncNonLocalizedAttributes',
  'the service plugin::users-permissions.providers.connect',
];

function locate(strapi, name) {
  const [, kind, path, method] = /^(the service |strapi\.)(.*)\.(\w+)$/.exec(name);
  const inStrapi = () => path.split('.').reduce((object, key) => object[key], strapi);
  return [kind === 'strapi.' ? inStrapi() : strapi.service(path), method];
}

/** An app whose bootstrap sets each method to `replace(unpatched, patched)`, a function or a getter. */
const replacing = (names, replace, bootstrap = () => undefined) => ({
  types,
  config,
  files: {
    'src/index.js': `
      const [names, locate, replace] = ${source([names, locate, replace])};
      let unpatched;
      exports.register = ({ strapi }) => {
        unpatched = names.map((name) => locate(strapi, name)).map(([on, key]) => on[key]);
      };
      exports.bootstrap = ({ strapi }) => {
        names.map((name) => locate(strapi, name)).forEach(([on, key], index) => {
          const next = replace(unpatched[index], on[key]);
          Object.defineProperty(on, key, next.get ? next : { value: next });
        });
        ${source(bootstrap)}(strapi);
      };`,
  },
});

const undoing = (unpatched) => unpatched;
const passingBy = (unpatched) =>
  function (...args) {
    return unpatched.apply(this, args);
  };
/** Stands for a Strapi that has kept the function from before the patch. */
const keptByStrapi = (unpatched, patched) => ({
  get: () => (new Error().stack.split('\n')[2].includes('node_modules') ? unpatched : patched),
});
const wrapping = (_, patched) =>
  function (...args) {
    return patched.apply(this, args);
  };
const onUnseenVersion = (strapi) => strapi.config.set('info.strapi', '5.999.0');

async function refusalOf(options) {
  let message;
  await withApp(options, async (app) => {
    ({ message } = await app.start().catch((error) => error));
  });
  expect(message).toContain('refuses to serve');
  return message;
}

const warningsOf = (app) => app.log.split('\n').filter((line) => /warn.*\[tenancy]/.test(line));

describeOnce('start-up is refused', () => {
  it('where queries are not restricted', async () => {
    expect(
      await refusalOf(replacing(['strapi.db.entityManager.createQueryBuilder'], undoing))
    ).toContain('a hidden row was read; a join was not restricted');
  });

  it('where a patch was undone', async () => {
    const names = [...ONLY_IN_PLACE, ...TRIED.features];
    const message = await refusalOf(replacing(names, undoing));

    for (const name of names) expect(message).toContain(`undone: ${name}`);
  });

  it.each(Object.entries(TRIED))('where Strapi goes past the patches of %s', async (_, names) => {
    const message = await refusalOf(replacing(names, keptByStrapi));

    for (const name of names) expect(message).toMatch(new RegExp(`not called: ${name}[;)]`));
  });

  it('where a request would lose its caller', async () => {
    const plainBodies = (strapi) => delete strapi.server.app.response.body;
    const message = await refusalOf(
      replacing(['strapi.server.app.handleRequest'], passingBy, plainBodies)
    );

    for (const what of ['a request', 'a listener', 'a stream'])
      expect(message).toContain(`${what} lost its caller`);
  });

  it('where admin routes are served without their rules', async () => {
    const index = {
      register({ strapi }) {
        const admin = strapi.server.api('admin');
        const { routes } = admin;
        const bare = (route) => ({ ...route, config: { ...route.config, middlewares: [] } });
        admin.routes = (router) => routes({ ...router, routes: router.routes.map(bare) });
      },
    };

    expect(await refusalOf({ types, files: { 'src/index.js': index } })).toContain(
      'not called: the rules on admin routes'
    );
  });

  it('where private files would be served without their gate', () =>
    withApp(replacing(['strapi.server.mount'], passingBy), (app) =>
      expect(app.start()).rejects.toThrow('has no strapi.server.mount before it listens')
    ));
});

describe('an app that starts', () => {
  it('may wrap the patches, and is told of those that no call came through', () =>
    withApp(
      replacing([...TRIED.features, ...TRIED.queries, ONLY_IN_PLACE[0]], wrapping),
      async (app) => {
        await app.start();

        expect(warningsOf(app)).toEqual([expect.stringMatching(/replaced .*strapi\.eventHub\.on/)]);
        expect(app.log).toContain(upload('upload.remove'));
        expect(app.log).not.toContain('updateRelations');
      }
    ));

  it('is told to verify an unseen Strapi, has had every trial, and keeps nothing of them', () =>
    withApp(replacing([], undoing, onUnseenVersion), async (app) => {
      await app.start();

      expect(warningsOf(app)).toEqual([
        expect.stringContaining(
          'not tested with Strapi 5.999.0. Its start-up proof passed. Run "npx strapi-tenancy verify"'
        ),
      ]);
      expect(app.log).not.toMatch(/error|upload security/i);
      expect(readdirSync(join(app.folder, 'public/uploads'))).toEqual(['.gitkeep']);
      for (const model of [FILE, FOLDER])
        expect(await app.run((strapi, one) => strapi.db.query(one).count(), model)).toBe(0);
    }));

  it('has none of its code run by the proof, and is told what that left untried', () => {
    const index = {
      register({ strapi }) {
        const calls = (globalThis.calls = []);
        strapi.config.set('info.strapi', '5.999.0');
        strapi.controller('plugin::content-manager.single-types').find = () => calls.push('find');
        strapi.service('plugin::upload.file').deleteByIds = async () => calls.push('soft delete');
        strapi.documents.use(({ uid }, next) => (calls.push(uid), next()));
        const { app } = strapi.server;
        const callback = app.callback.bind(app);
        app.callback = () => (request, response) => (
          calls.push('Koa'),
          callback()(request, response)
        );
      },
      bootstrap({ strapi }) {
        const { calls } = globalThis;
        calls.length = 0;
        strapi.plugin('upload').provider.extend({ uploadStream: async () => calls.push('stored') });
        strapi.db.lifecycles.subscribe(
          ({ model }) => /role|upload/.test(model.uid) && calls.push(model.uid)
        );
        const { auth } = strapi;
        const { verify } = auth;
        auth.verify = (...args) => (calls.push('verify'), verify(...args));
      },
    };
    return withApp({ types, permissions: false, files: { 'src/index.js': index } }, async (app) => {
      await app.start();

      expect(await app.run(() => globalThis.calls)).toEqual([]);
      for (const changed of ['single-types.find', 'provider.uploadStream', 'auth.verify'])
        expect(app.log).toMatch(new RegExp(`could not try .*a plugin changed [^)]*${changed}\\)`));
    });
  });

  it('keeps tenants’ counts apart after it has extended the homepage’s controller and service', () => {
    const index = {
      register({ strapi }) {
        const HOMEPAGE = 'plugin::content-manager.homepage';
        strapi.get('controllers').extend(HOMEPAGE, (actions) => ({
          ...actions,
          getCountDocuments: async () => ({ ...(await actions.getCountDocuments()), mine: true }),
        }));
        strapi.get('services').extend(HOMEPAGE, (methods) => ({ ...methods }));
      },
    };
    return withApp({ types, files: { 'src/index.js': index } }, async (app) => {
      await app.start();
      const { head, rival } = await editorsOf(app);
      await rival.add('page', { name: 'Plans' });
      const counts = async (who) =>
        (await who.get('/content-manager/homepage/count-documents')).body;

      expect([await counts(head), await counts(rival)]).toMatchObject([
        { data: { draft: 0 }, mine: true },
        { data: { draft: 1 }, mine: true },
      ]);
    });
  });

  it('may require a field of every type, and remove a middleware twice', () => {
    const index = {
      register({ strapi }) {
        const { attributes } = strapi.contentType('plugin::multi-tenant.member-role');
        attributes.source = { type: 'string', required: true };
      },
      bootstrap({ strapi }) {
        const remove = strapi.documents.use((_, next) => next());
        remove();
        remove();
      },
    };
    return withApp({ types, files: { 'src/index.js': index } }, async (app) => {
      await app.start();

      expect(warningsOf(app)).toEqual([]);
    });
  });

  it('is told that uploads went untried for want of a temporary folder', () =>
    withApp(
      { ...replacing([], undoing, onUnseenVersion), env: { TMPDIR: '/nonexistent' } },
      async (app) => {
        await app.start();

        expect(app.log).toMatch(/could not try .*upload\.replace.*cannot write to \/nonexistent/);
      }
    ));

  it('cannot publish once Strapi reads the draft in an unknown way', () => {
    const otherwise = (_, patched) =>
      function (model, params) {
        if (globalThis.otherwise) params.populate?.createdBy?.select?.push('id');
        return patched.call(this, model, params);
      };
    return withApp(replacing(['strapi.db.entityManager.findMany'], otherwise), async (app) => {
      await app.start();
      const publish = (changed) =>
        app.run(
          async (strapi, model, otherwise) => {
            const pages = strapi.documents(model);
            const { documentId } = await pages.create({ data: { name: 'Home' } });
            globalThis.otherwise = otherwise;
            const error = await pages.publish({ documentId }).then(
              () => null,
              ({ message }) => message
            );
            return { error, published: await pages.count({ status: 'published' }) };
          },
          uid('page'),
          changed
        );

      expect(await publish(false)).toEqual({ error: null, published: 1 });
      expect(await publish(true)).toEqual({
        error: expect.stringContaining('has no "publish" that reads a document'),
        published: 1,
      });
    });
  });
});
