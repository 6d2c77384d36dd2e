import type { Route } from '../../../core/api/feature';

const OWNER = '/editor/owner/:contentType/:documentId';

const route = (
  method: Route['method'],
  path: string,
  action: string,
  ...policies: object[]
): Route & { config: object } => ({
  method,
  path,
  handler: `editor.${action}`,
  config: { policies: ['admin::isAuthenticatedAdmin', ...policies] },
});

/**
 * These routes are open to every admin account. Each returns only what the caller has access to.
 */
export const editorRoutes: Route[] = [
  route('GET', '/editor/session', 'session'),
  route('GET', '/editor/organizations', 'organizations'),
  route('GET', '/editor/groups', 'groups'),
  route('GET', '/editor/destinations', 'destinations'),
  route('GET', '/editor/files', 'files'),
  route('GET', '/editor/files/:id', 'file'),
  route('GET', OWNER, 'owner'),
  route('DELETE', `${OWNER}/uses`, 'release'),
  route('PUT', OWNER, 'move'),
  route('PUT', '/editor/owner/:contentType', 'move'),
  route('GET', '/editor/owner-paths/:contentType', 'ownerPaths', {
    name: 'admin::hasPermissions',
    config: { actions: ['plugin::content-type-builder.read'] },
  }),
];
