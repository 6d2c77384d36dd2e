import { FILE } from '../../support/fixtures';
import { media } from '../../support/page-builder';
import { relation, text, userGroup } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';

const texts = {
  body: { type: 'richtext' },
  content: { type: 'blocks' },
  link: { type: 'string' },
  note: { type: 'text' },
  extra: { type: 'json' },
};
const attributes = {
  name: text,
  cover: media,
  contract: { ...media, private: true },
  terms: { type: 'richtext', private: true },
  annex: { type: 'component', component: 'parts.figure', private: true },
  zone: { type: 'dynamiczone', components: ['parts.figure'] },
  ...texts,
};

const inAllLocales = { pluginOptions: { i18n: { localized: false } } };

const USER_SCHEMA = `module.exports = (plugin) => {
  plugin.contentTypes.user.schema.attributes.avatar = ${JSON.stringify(media)};
  return plugin;
};`;

/** Posts are public, memos private, banners and tags shared, and messages submitted. The storage limit is in the settings. */
export const app = useSharedApp({
  graphql: true,
  config: {
    storagePrefix: true,
    limits: { storage: ({ settings }) => settings?.storage },
  },
  plugins: { upload: { config: { concurrentUploadSize: 3 } } },
  components: { figure: { image: media, ...texts } },
  types: {
    post: {
      tenancy: { scoped: true, public: true },
      draftAndPublish: true,
      attributes: { ...attributes, userGroup },
    },
    memo: {
      tenancy: { scoped: true },
      draftAndPublish: true,
      attributes: {
        ...attributes,
        userGroup,
        follows: relation('oneToOne', 'memo'),
        banner: relation('oneToOne', 'banner', { inversedBy: 'memo' }),
      },
    },
    tag: { tenancy: { scoped: false }, attributes: { note: { type: 'text' } } },
    banner: {
      tenancy: { scoped: false },
      attributes: {
        ...attributes,
        memo: relation('oneToOne', 'memo', { mappedBy: 'banner' }),
        papers: { type: 'relation', relation: 'oneToMany', target: FILE, private: true },
        spot: { type: 'relation', relation: 'morphToOne' },
      },
    },
    message: {
      tenancy: { scoped: true, submissions: true },
      attributes: { ...attributes, userGroup },
    },
    page: {
      tenancy: { scoped: true },
      localized: true,
      attributes: {
        userGroup,
        cover: { ...media, ...inAllLocales },
        body: { type: 'richtext', maxLength: 100, ...inAllLocales },
      },
    },
  },
  files: { 'src/extensions/users-permissions/strapi-server.js': USER_SCHEMA },
});

/** A file as the upload service takes it. */
export const localFile = () => ({
  filepath: __filename,
  originalFilename: 'a.txt',
  mimetype: 'text/plain',
  size: 100,
});

export const changeOrganization = ({ documentId }, data) =>
  app.documents('plugin::multi-tenant.organization', 'update', { documentId, data });
