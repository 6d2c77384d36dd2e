import { editorsOf } from '../support/editors';
import { scopedComponents, scopedTypes } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

export const app = useSharedApp({
  types: scopedTypes,
  components: scopedComponents,
  files: {
    'src/index.js': {
      register({ strapi }) {
        const service = (name) => strapi.plugin('multi-tenant').service(name);
        const handler = (_uid, { documentId }) => `https://site.test/${documentId}?secret`;
        strapi.config.set('admin.preview', { enabled: true, config: { handler } });
        strapi.config.set('plugin::multi-tenant.siteUrl', () => 'https://site.test');

        const data = { name: 'Written' };
        const file = () =>
          strapi.db.query('plugin::upload.file').findOne({ where: { name: 'own.txt' } });
        const code = {
          scoped: () => strapi.documents('api::project.project').create({ data }),
          shared: () => strapi.documents('api::tag.tag').create({ data }),
          query: () => strapi.db.query('api::tag.tag').updateMany({ data }),
          builder: () => strapi.db.queryBuilder('api::tag.tag').insert(data).execute(),
          store: () => strapi.store.set({ type: 'test', key: 'written', value: 1 }),
          unscoped: () => service('scope').runUnscoped(code.shared),
          runAs: (ctx) => service('scope').runAs({ adminUser: ctx.state.user.id }, code.builder),
          knex: () =>
            strapi.db.transaction(({ trx }) =>
              trx(strapi.db.metadata.get('api::tag.tag').tableName).update(data)
            ),
          raw: () =>
            strapi.db.connection.raw('/* tidy */ DELETE FROM ??', [
              strapi.db.metadata.get('api::tag.tag').tableName,
            ]),
          file: () =>
            service('scope').runUnscoped(async () =>
              strapi
                .plugin('upload')
                .service('upload')
                .remove(await file())
            ),
          counter: async () => (await code.shared()).id.toFixed(),
          account: (ctx) => ctx.state.user.id,
          link: (ctx) => service('site').previewUrlOfEntry('api::page.page', ctx.query.documentId),
        };
        // While `counting` names one of the above, each read of pages starts it.
        const count = () => (globalThis.counting ? code[globalThis.counting]() : undefined);
        strapi.db.lifecycles.subscribe({ models: ['api::page.page'], afterFindMany: count });
        strapi.documents.use(({ uid, action }, next) => {
          if (uid === 'api::page.page' && action === 'findMany') void count()?.then(String);
          return next();
        });
        globalThis.code = code;
        const run = async (ctx) =>
          (ctx.body = { data: (await code[ctx.params.name](ctx)) ?? null });
        strapi.server.routes({
          type: 'admin',
          routes: [{ method: 'GET', path: '/code/:name', handler: run, config: {}, info: {} }],
        });
      },
    },
  },
});

export let acme, globex, head, frontend, backend, rival, viewer, staff;

beforeAll(async () => {
  ({ acme, globex, head, frontend, backend, rival, viewer, staff } = await editorsOf(app));
});

export const viewAs = (member, { sender = staff, organization = acme, kind = 'adminUser' } = {}) =>
  sender.in(organization).with({ 'X-Tenant-View-As': `${kind}:${member.id}` });
