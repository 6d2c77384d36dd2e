import { text, userGroup } from './schemas';

export const media = { type: 'media', multiple: false };

const numbered = (count, name, value) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`${name}${index}`, value]));

/** Public types `page0` and so on, each with a zone of every section. All sections hold a button. */
export function pageBuilder({ types = 10, sections = 35 } = {}) {
  const button = { type: 'component', component: 'parts.button' };
  const all = numbered(sections, 'section', {
    name: text,
    body: { type: 'richtext' },
    image: media,
    background: media,
    video: media,
    button,
  });
  const zone = { type: 'dynamiczone', components: Object.keys(all).map((name) => `parts.${name}`) };
  return {
    components: { ...all, button: { name: text, icon: media } },
    types: numbered(types, 'page', {
      tenancy: { scoped: true, public: true },
      draftAndPublish: true,
      attributes: { name: text, userGroup, zone },
    }),
  };
}
