import { readFileSync } from 'node:fs';

import { media, pageBuilder } from '../../support/page-builder';
import { guards, relation, text, uid, userGroup } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';
import { bare } from '../../support/uploads';

const builder = pageBuilder();
const texts = { name: text, cover: media, body: { type: 'richtext' }, content: { type: 'blocks' } };

const USER_SCHEMA = `module.exports = (plugin) => {
  plugin.contentTypes.user.schema.attributes.avatar = ${JSON.stringify(media)};
  plugin.contentTypes.user.schema.attributes.card = { type: 'component', component: 'parts.button' };
  return plugin;
};`;

/** Banners and tickets are shared, and nobody may read tickets. Folios are only guarded. */
export const app = useSharedApp({
  denied: ['api::ticket.ticket.find'],
  components: builder.components,
  types: {
    ...builder.types,
    article: {
      tenancy: { scoped: true },
      draftAndPublish: true,
      attributes: {
        ...texts,
        userGroup,
        attachment: relation('oneToOne', 'plugin::upload.file'),
        lead: { type: 'component', component: 'parts.section34' },
      },
    },
    folio: {
      router: guards({ contentType: uid('folio') }),
      attributes: { ...texts, userGroup },
    },
    banner: {
      tenancy: { scoped: false },
      attributes: {
        ...texts,
        contract: { ...media, private: true },
        lead: { type: 'component', component: 'parts.section34' },
      },
    },
    ticket: { tenancy: { scoped: false }, attributes: texts },
  },
  files: { 'src/extensions/users-permissions/strapi-server.js': USER_SCHEMA },
});

export const upload = async (who, name, fields?) => (await who.upload(name, fields)).body[0];

/** For each caller, whether they get the file by its id. */
export const whoReads = (file, ...callers) =>
  Promise.all(
    callers.map(async (who) => (await who.get(`upload/files/${file.id}`)).status === 200)
  );

export function isStored(file) {
  try {
    return (
      readFileSync(`${app.folder}/public${bare(file.url)}`, 'utf8') === `Contents of ${file.name}`
    );
  } catch {
    return false;
  }
}

export const markdown = (...files) => files.map(({ url }) => `![A picture](${url})`).join('\n');

export const blocks = (file) => [
  {
    type: 'image',
    image: { ...file, width: 1, height: 1, formats: {} },
    children: [{ type: 'text', text: '' }],
  },
];
