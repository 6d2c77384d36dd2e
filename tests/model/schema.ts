import { scoped, text, userGroup } from '../support/schemas';

export const LOCALES = ['en', 'fr'];

const perLocale = (attribute) => ({ ...attribute, pluginOptions: { i18n: { localized: true } } });

/** A page's locales share its price and its badge, which Strapi copies from one to the others. */
const page = {
  ...scoped.types.page,
  attributes: {
    userGroup,
    name: perLocale(text),
    price: text,
    badge: { type: 'component', component: 'parts.pointer' },
    blocks: perLocale({ type: 'dynamiczone', components: ['parts.section'] }),
    cover: perLocale({ type: 'media', multiple: false }),
  },
};

export const modelApp = { ...scoped, types: { ...scoped.types, page } };
