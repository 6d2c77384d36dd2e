// Options that several subjects use. Files share a start only where their options are equal.
import { GROUP } from './fixtures';
import { guardedTypes, scoped, scopedComponents, scopedTypes } from './schemas';

const ownWaysToInvite = {
  register({ strapi }) {
    const invite = (_, input) =>
      strapi
        .plugin('multi-tenant')
        .service('invitation')
        .create({ ...input });
    strapi
      .plugin('graphql')
      .service('extension')
      .use({
        typeDefs: 'extend type Mutation { invite(email: String!, userGroup: String!): JSON }',
        resolvers: { Mutation: { invite } },
        resolversConfig: {
          'Mutation.invite': { auth: { scope: ['plugin::multi-tenant.invitation.create'] } },
        },
      });
    const [action, subject] = ['plugin::content-manager.explorer.read', 'api::tag.tag'];
    const routes = Object.entries({ list: [action, subject], object: { action, subject } }).map(
      ([name, permission]) => ({
        method: 'POST',
        path: `/invite-${name}`,
        handler: async (ctx) => (ctx.body = { data: await invite(null, ctx.request.body.data) }),
        config: {
          policies: [{ name: 'admin::hasPermissions', config: { actions: [permission] } }],
        },
        info: {},
      })
    );
    strapi.server.routes({ type: 'admin', routes });
  },
};

export const graphqlApp = {
  ...scoped,
  graphql: true,
  server: { mcp: { enabled: true } },
  files: { 'src/index.js': ownWaysToInvite },
};

export const guardedApp = { types: guardedTypes, denied: [`${GROUP}.`] };

const { workspace, note, label } = guardedTypes;

/** Types that their schemas scope, and types that guards do. */
export const mixedApp = {
  types: { ...scopedTypes, workspace, note, label },
  components: scopedComponents,
};
