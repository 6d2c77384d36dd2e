import { addFrench } from '../support/locales';
import { localizedText, relation, text, userGroup } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

/** Lifecycle hooks that do whatever a test has put into `globalThis.hooks`. */
const lifecycles = Object.fromEntries(
  ['beforeCreate', 'afterCreate', 'beforeCreateMany', 'afterCreateMany'].map((action) => [
    action,
    (event) => globalThis.hooks?.[`${event.model.singularName}.${event.action}`]?.(event),
  ])
);

const scoped = (attributes, rest = {}) => ({
  tenancy: { scoped: true },
  lifecycles,
  ...rest,
  attributes: { name: text, userGroup, ...attributes },
});

const shared = { pluginOptions: { i18n: { localized: false } } };

/** What ordinary app code works with. Desks, pins and logs are shared, and logs link to nothing. */
export const app = useSharedApp({
  types: {
    note: scoped({
      rank: { type: 'integer', max: 9 },
      peer: relation('oneToOne', 'note', { unique: true }),
      extra: { type: 'json', unique: true },
      subject: relation('morphToOne'),
      about: relation('morphOne', 'note', { morphBy: 'subject' }),
    }),
    booking: scoped(
      {
        desk: relation('oneToOne', 'desk', { inversedBy: 'booking' }),
        spare: relation('manyToOne', 'desk', { inversedBy: 'spareFor' }),
      },
      { draftAndPublish: true }
    ),
    product: scoped(
      {
        name: localizedText,
        price: { type: 'integer', ...shared },
        specs: { type: 'component', component: 'parts.specs', ...shared },
      },
      { draftAndPublish: true, localized: true }
    ),
    desk: {
      draftAndPublish: true,
      attributes: {
        name: text,
        booking: relation('oneToOne', 'booking', { mappedBy: 'desk' }),
        spareFor: relation('oneToMany', 'booking', { mappedBy: 'spare' }),
      },
    },
    pin: { attributes: { about: relation('morphOne', 'note', { morphBy: 'subject' }) } },
    log: { lifecycles, attributes: { name: text } },
  },
  components: { specs: { name: text, notes: relation('oneToMany', 'note') } },
  routes: [{ method: 'POST', path: '/controller', handler: 'hooked.run' }],
  files: {
    'src/api/code/controllers/hooked.js': { run: (ctx) => globalThis.hooks.controller(ctx) },
    'src/index.js': {
      bootstrap({ strapi }) {
        strapi.db.lifecycles.subscribe({
          models: ['plugin::upload.file'],
          afterCreate: (event) => globalThis.hooks?.['file.afterCreate']?.(event),
        });
      },
    },
  },
});

beforeAll(() => addFrench(app));

afterEach(() =>
  app.run(async (strapi) => {
    globalThis.hooks = undefined;
    await strapi.db.query('api::log.log').deleteMany();
  })
);

export const logs = () =>
  app.run(async (strapi) =>
    (await strapi.db.query('api::log.log').findMany()).map(({ name }) => name).sort()
  );
