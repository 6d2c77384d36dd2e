import { createRequire } from 'node:module';
import { join } from 'node:path';

import { host, perApp } from './host';
import { bodyOf, type RequestContext } from './request';

/** The routes of Users & Permissions that serve data. An app's additions to it are not among them. */
const DATA_ROUTE = /^(role\.|permissions\.|user\.(find|findOne|count|create|update|destroy)$)/;

const MUTATIONS = [
  'login',
  'register',
  'forgotPassword',
  'resetPassword',
  'changePassword',
  'emailConfirmation',
];

/** Far more than a sign-in takes, and little enough to parse for callers who are over their limit. */
const MAX_TOKENS = 2000;

/** The parser that will run the request, so that the two cannot read it differently. */
const graphql = perApp((): any => {
  const app = createRequire(join(host().dirs.app.root, 'package.json'));
  return createRequire(app.resolve('@strapi/plugin-graphql/package.json'))('graphql');
});

function isSignInMutation(request: RequestContext): boolean {
  const { query, operationName } = bodyOf(request);
  // A GET runs the query in its address, whatever its body says.
  if (request.method !== 'POST' || typeof query !== 'string' || !query.includes('mutation'))
    return false;
  try {
    const document = graphql().parse(query, { maxTokens: MAX_TOKENS, noLocation: true });
    const { operation, selectionSet } = graphql().getOperationAST(document, operationName);
    const [first, ...others] = selectionSet.selections
      .map(({ kind, name }: any) => kind === 'Field' && name.value)
      .filter((field: unknown) => field !== '__typename');
    return operation === 'mutation' && MUTATIONS.includes(first) && others.length === 0;
  } catch {
    // Malformed, or without the operation that it names.
    return false;
  }
}

/** Whether a content API request does nothing but register, sign in or recover an account. */
export function isSignInRequest(request: RequestContext): boolean {
  const { handler, info } = request.state.route;
  // GraphQL puts a route without a handler in place of its own.
  if (handler === undefined) return isSignInMutation(request);
  return info.pluginName === 'users-permissions' && !DATA_ROUTE.test(String(handler));
}
