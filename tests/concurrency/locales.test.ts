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
});
