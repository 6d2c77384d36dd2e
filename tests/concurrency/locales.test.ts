import { useApp } from '../support/app';
import { localizedText, text, userGroup } from '../support/schemas';
import { describeOnServers, statuses } from './gate';

const LOCALES = ['en', 'fr', 'de', 'es'];
const shared = { pluginOptions: { i18n: { localized: false } } };

describeOnServers('four locales of one page that are saved at once', () => {
  const app = useApp({
    types: {
      page: {
        tenancy: { scoped: true },
        draftAndPublish: true,
        localized: true,
        attributes: { name: localizedText, colour: { ...text, ...shared }, userGroup },
      },
    },
  });

  beforeAll(() =>
    app.run(async (strapi, codes) => {
      for (const code of codes)
        await strapi.plugin('i18n').service('locales').create({ code, name: code });
      globalThis.errors = [];
      strapi.db.connection.on('query-error', ({ message }) => globalThis.errors.push(message));
    }, LOCALES.slice(1))
  );

  it.each(['draft', 'published'])('are all stored as %s, with no deadlock', async (status) => {
    const { frontend } = await app.acme();
    const path = `pages/${(await frontend.create('pages', {})).documentId}`;
    for (const locale of LOCALES) await frontend.update(path, { name: 'old' }, { locale });

    for (const round of [1, 2, 3]) {
      const answers = await Promise.all(
        LOCALES.map((locale) =>
          frontend.put(
            path,
            { name: `${locale} ${round}`, colour: `${locale} ${round}` },
            { locale, status }
          )
        )
      );

      expect(statuses(answers)).toEqual([200, 200, 200, 200]);
      for (const locale of LOCALES)
        expect(await frontend.read(path, { locale, status })).toMatchObject({
          name: `${locale} ${round}`,
        });
    }
    expect(await app.run(() => globalThis.errors)).toEqual([]);
  });

  it('lock the row that a publish puts in place of the one that they have just found', async () => {
    const { frontend } = await app.acme();
    const { documentId } = await frontend.create('pages', {});

    const steps = await app.run(async (strapi, documentId) => {
      const [uid, manager, steps] = ['api::page.page', strapi.db.entityManager, []];
      const { AsyncResource } = process.mainModule.require('node:async_hooks');
      const publish = AsyncResource.bind(() => strapi.documents(uid).publish({ documentId }));
      const note = ({ sql }) => steps.push(/^update|for (no key )?update$/.exec(sql)?.[0]);
      const { createQueryBuilder } = manager;
      manager.createQueryBuilder = (model) => {
        manager.createQueryBuilder = createQueryBuilder;
        const builder = createQueryBuilder.call(manager, model);
        const { execute } = builder;
        builder.execute = (options) =>
          execute(options).finally(() =>
            publish().then(() => strapi.db.connection.on('query', note))
          );
        return builder;
      };
      const where = { documentId, publishedAt: { $notNull: true } };
      await strapi.db.query(uid).update({ where, data: { colour: 'red' } });
      strapi.db.connection.off('query', note);
      return steps.filter(Boolean);
    }, documentId);

    expect(steps).toEqual([expect.stringMatching(/^for /), 'update']);
  });
});
