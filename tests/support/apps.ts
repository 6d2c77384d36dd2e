// Options that several subjects use. Files share a start only where their options are equal.
import { GROUP } from './fixtures';
import { guardedTypes, scoped, scopedComponents, scopedTypes } from './schemas';

const ownMutation = {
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
  },
};

export const graphqlApp = {
  ...scoped,
  graphql: true,
  server: { mcp: { enabled: true } },
  files: { 'src/index.js': ownMutation },
};

export const guardedApp = { types: guardedTypes, denied: [`${GROUP}.`] };

const { workspace, note, label } = guardedTypes;

/** Scoped types, guarded types and isolated media. */
export const mixedApp = {
  types: { ...scopedTypes, workspace, note, label },
  components: scopedComponents,
  config: { media: true },
};
