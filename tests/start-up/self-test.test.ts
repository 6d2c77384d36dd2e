import { withApp } from '../support/app';
import { editorsOf } from '../support/editors';
import { describeOnce } from '../support/once';
import { passingBy, replacing, undoing, wrapping } from '../support/patches';
import { text, uid, userGroup } from '../support/schemas';

const types = {
  page: { tenancy: { scoped: true }, draftAndPublish: true, attributes: { name: text, userGroup } },
};

const REMOVE_FILE = 'the service plugin::upload.upload.remove';
const WRITES = [
  ...['create', 'update', 'deleteMany', 'attachRelations', 'updateRelations'].map(
    (method) => `strapi.db.entityManager.${method}`
  ),
  'strapi.entityValidator.validateEntityUpdate',
];

const appWith = (...change) => ({ types, permissions: false, files: replacing(...change) });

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
      await refusalOf(appWith(['strapi.db.entityManager.createQueryBuilder'], passingBy))
    ).toContain('a hidden row was read; a join was not restricted');
  });

  it('where a patch was undone', async () => {
    const names = [REMOVE_FILE, 'strapi.auth.authenticate'];
    const message = await refusalOf(appWith(names, undoing));

    for (const name of names) expect(message).toContain(`undone: ${name}`);
  });

  it('where a replacement takes writes past their checks', async () => {
    const message = await refusalOf(appWith(WRITES, passingBy));

    for (const name of WRITES) expect(message).toMatch(new RegExp(`not called: ${name}[;)]`));
  });

  it('where private files would be served without their gate', () =>
    withApp(appWith(['strapi.server.mount'], passingBy), (app) =>
      expect(app.start()).rejects.toThrow('has no strapi.server.mount before it listens')
    ));
});

describe('an app that starts', () => {
  it('may wrap the patches, is told of those that no call came through, and keeps no row', () =>
    withApp(appWith([...WRITES, REMOVE_FILE], wrapping), async (app) => {
      await app.start();

      expect(warningsOf(app)).toEqual([expect.stringContaining(`replaced ${REMOVE_FILE} after`)]);
      expect(
        await app.run((strapi) => strapi.db.query('plugin::multi-tenant.member-role').count())
      ).toBe(0);
    }));

  it('may wrap a write in register, and gets its result, around hooks that run once', () => {
    const index = {
      register({ strapi: { db } }) {
        const calls = (globalThis.calls = []);
        const create = db.entityManager.create.bind(db.entityManager);
        db.entityManager.create = async (uid, { data }) => {
          const row = await create(uid, { data });
          if (uid === 'api::page.page') calls.push(`wrapper ${row.name} ${db.inTransaction()}`);
          return { ...row, wrapped: true };
        };
        db.lifecycles.subscribe({
          models: ['api::page.page'],
          afterCreate: () => calls.push('hook'),
        });
      },
    };
    return withApp({ types, files: { 'src/index.js': index } }, async (app) => {
      await app.start();
      const { frontend, rival } = await app.acme();

      const row = await frontend.run(({ db }) =>
        db.query('api::page.page').create({ data: { name: 'a' } })
      );

      expect([row.wrapped, await app.run(() => globalThis.calls)]).toEqual([
        true,
        ['hook', 'wrapper a false'],
      ]);
      expect([(await frontend.read('pages')).length, await rival.read('pages')]).toEqual([1, []]);
    });
  });

  it('is told of a replaced write where its own hook refuses the probe', () => {
    const refusing = (strapi) =>
      strapi.documents.use(() => Promise.reject(new Error('Not outside a request.')));
    const name = 'strapi.db.entityManager.update';
    return withApp(appWith([name], passingBy, refusing), async (app) => {
      await app.start();

      expect(warningsOf(app)).toEqual([expect.stringContaining(`replaced ${name} after`)]);
    });
  });

  it('is told to verify an unseen Strapi, and has none of its write hooks or middlewares run', () => {
    const index = {
      bootstrap({ strapi }) {
        const calls = (globalThis.calls = []);
        strapi.config.set('info.strapi', '5.999.0');
        strapi.documents.use(({ uid }, next) => (calls.push(uid), next()));
        strapi.db.lifecycles.subscribe(
          ({ action, model }) => /Create|Update|Delete/.test(action) && calls.push(model.uid)
        );
      },
    };
    return withApp({ types, permissions: false, files: { 'src/index.js': index } }, async (app) => {
      await app.start();

      expect(warningsOf(app)).toEqual([
        expect.stringContaining(
          'not tested with Strapi 5.999.0. Its self-test passed. Run "npx strapi-tenancy verify"'
        ),
      ]);
      expect(await app.run(() => globalThis.calls)).toEqual([]);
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

  it('cannot publish once Strapi reads the draft in an unknown way', () => {
    const otherwise = (_, patched) =>
      function (model, params) {
        if (globalThis.otherwise) params.populate?.createdBy?.select?.push('id');
        return patched.call(this, model, params);
      };
    return withApp(appWith(['strapi.db.entityManager.findMany'], otherwise), async (app) => {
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
