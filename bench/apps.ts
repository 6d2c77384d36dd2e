// The same schema three ways: with the plugin, for one tenant alone, and with hand-written tenancy.
import { guards, relation, text, userGroup } from '../tests/support/schemas';

const body = { type: 'text' };

/** Stands for a hook that calls another service. */
const slowSearchIndex = {
  afterUpdate: ({ result }) =>
    result.name.startsWith('Slow') && new Promise((resolve) => setTimeout(resolve, 200)),
};

/** `owner` is the `userGroup` attribute, `scoped` makes a type's options, and `router` the guards. */
function types(owner, scoped, router) {
  const owned = owner && { userGroup: owner };
  const article = { name: text, body, board: relation('manyToOne', 'board') };
  return {
    board: { ...scoped({ public: true }), attributes: { name: text, ...owned } },
    article: {
      ...scoped({ public: true }),
      draftAndPublish: true,
      lifecycles: slowSearchIndex,
      attributes: { ...article, ...owned },
    },
    // The large tenant's articles where it is alone, so that one process serves both tenants.
    story: { draftAndPublish: true, attributes: article },
    topic: {
      ...scoped({ attribute: 'board' }),
      attributes: { name: text, board: relation('manyToOne', 'board') },
    },
    reply: {
      ...scoped({ attribute: 'topic.board' }),
      attributes: { name: text, body, topic: relation('manyToOne', 'topic') },
    },
    memo: { router, attributes: { name: text, body, ...owned } },
    category: { ...scoped({ library: true }), attributes: { name: text, body, ...owned } },
    price: { ...scoped({ inherit: true }), attributes: { name: text, body, ...owned } },
    notice: { attributes: { name: text, body } },
  };
}

const publishRoute = {
  method: 'POST',
  path: '/articles/:id/publish',
  handler: async (ctx) => {
    ctx.body = await globalThis.strapi
      .documents('api::article.article')
      .publish({ documentId: ctx.params.id });
  },
};

const common = {
  graphql: true,
  // Strapi loads all of a role's permissions for each request, so every side gets the same ones.
  denied: ['plugin::', 'api::team'],
  routes: [publishRoute],
  env: { NODE_ENV: 'production' },
};
const withoutPlugin = { 'multi-tenant': { enabled: false } };
const unscoped = () => ({});

/** Loads the user's groups once per request, and adds a relation filter. */
function registerHandWritten({ strapi }) {
  const paths = {
    'api::article.article': ['userGroup'],
    'api::memo.memo': ['userGroup'],
    'api::reply.reply': ['topic', 'board', 'userGroup'],
  };
  strapi.documents.use(async ({ uid, action, params }, next) => {
    const state = strapi.requestContext.get()?.state;
    if (!paths[uid] || !state) return next();
    state.groups ??= await strapi.db
      .query('api::team.team')
      .findMany({ select: ['id'], where: { users: { id: state.user.id } } });
    const ids = state.groups.map(({ id }) => id);
    const filters = paths[uid].reduceRight((inner, name) => ({ [name]: inner }), {
      id: { $in: ids },
    });
    if (action === 'create') {
      params.data = { ...params.data, userGroup: ids[0] };
    } else if (action === 'update' || action === 'publish') {
      const own = await strapi.db
        .query(uid)
        .count({ where: { documentId: params.documentId, ...filters } });
      if (own === 0) throw new Error('Not yours');
    } else {
      params.filters = { $and: [params.filters ?? {}, filters] };
    }
    return next();
  });
}

const alone = { ...common, plugins: withoutPlugin, types: types(undefined, unscoped) };

const plugin = {
  ...common,
  types: types(userGroup, (options) => ({ tenancy: { scoped: true, ...options } }), guards()),
};

export const APPS = {
  plugin,
  pluginWithoutActivity: { ...plugin, config: { activity: false } },
  alone,
  /** The same again. Its ratio shows how far two equal sides differ. */
  control: alone,
  handWritten: {
    ...common,
    plugins: withoutPlugin,
    types: {
      ...types(relation('manyToOne', 'team'), unscoped),
      team: {
        attributes: { name: text, users: relation('oneToMany', 'plugin::users-permissions.user') },
      },
    },
    files: { 'src/index.js': { register: registerHandWritten } },
  },
};
