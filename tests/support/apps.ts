// Options that several subjects use. Files share a start only where their options are equal.
import { GROUP } from './fixtures';
import { guardedTypes, scoped, scopedComponents, scopedTypes } from './schemas';

export const graphqlApp = { ...scoped, graphql: true, server: { mcp: { enabled: true } } };

export const guardedApp = { types: guardedTypes, denied: [`${GROUP}.`] };

const { workspace, note, label } = guardedTypes;

/** Scoped types, guarded types and isolated media. */
export const mixedApp = {
  types: { ...scopedTypes, workspace, note, label },
  components: scopedComponents,
  config: { media: true },
};
