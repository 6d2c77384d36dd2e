export const addFrench = (app) =>
  app.run((strapi) =>
    strapi.plugin('i18n').service('locales').create({ code: 'fr', name: 'French' })
  );
