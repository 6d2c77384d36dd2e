import { SCREEN_ACTIONS } from '../../common/screen-actions';
import type { Route } from '../../core/api/feature';

const { read, manage, tokens, purge, inspect } = SCREEN_ACTIONS;

/** `actions` are the admin permissions that the route needs, all of them. */
const route = (
  method: Route['method'],
  path: string,
  handler: string,
  ...actions: string[]
): Route & { config: object } => ({
  method,
  path: `/manage${path}`,
  handler: `screen-${handler}`,
  config: {
    policies: [
      'admin::isAuthenticatedAdmin',
      ...(actions.length > 0 ? [{ name: 'admin::hasPermissions', config: { actions } }] : []),
    ],
  },
});

/** The token in the request's body is the permission. */
const open = (path: string, handler: string): Route => ({
  ...route('POST', path, handler),
  config: { auth: false },
});

const one = '/organizations/:organization';
const member = `${one}/groups/:group/members/:kind/:id`;

export const screenRoutes: Route[] = [
  route('GET', '/viewer', 'organizations.viewer'),
  route('GET', '/organizations', 'organizations.find', read),
  route('POST', '/organizations', 'organizations.create', manage),
  route('GET', one, 'organizations.findOne', read),
  route('PUT', one, 'organizations.update', manage),
  route('GET', '/editor-roles', 'organizations.editorRoles', manage, 'admin::users.create'),
  route('PUT', `${one}/new-editors`, 'organizations.setNewEditors', manage),
  route('GET', `${one}/library-uses`, 'organizations.libraryUses', read),
  route('DELETE', `${one}/library-uses`, 'organizations.release', manage),
  route('GET', `${one}/usage`, 'organizations.usage', read),
  route('GET', `${one}/purge`, 'organizations.inventory', purge),
  route('POST', `${one}/purge`, 'organizations.purge', purge),

  route('GET', `${one}/domains`, 'domains.find', read),
  route('POST', `${one}/domains`, 'domains.create', manage),
  route('POST', `${one}/domains/:id/verify`, 'domains.verify', manage),
  route('POST', `${one}/domains/:id/primary`, 'domains.setPrimary', manage),
  route('DELETE', `${one}/domains/:id`, 'domains.delete', manage),

  route('GET', `${one}/groups`, 'groups.find', read),
  route('POST', `${one}/groups`, 'groups.create', manage),
  route('PUT', `${one}/groups/:group`, 'groups.update', manage),
  route('DELETE', `${one}/groups/:group`, 'groups.delete', manage),

  route('GET', '/accounts', 'members.accounts', manage),
  route('GET', `${one}/groups/:group/members`, 'members.find', read),
  route('POST', `${one}/groups/:group/members`, 'members.create', manage),
  route('PUT', member, 'members.update', manage),
  route('DELETE', member, 'members.delete', manage),
  route('GET', `${one}/people`, 'members.people', read),
  route('GET', `${one}/members/export`, 'members.export', read),

  route('GET', `${one}/invitations`, 'invitations.find', read),
  route('POST', `${one}/invitations`, 'invitations.createMany', manage),
  route('POST', `${one}/join-links`, 'invitations.createLink', manage),
  route('POST', `${one}/invitations/preview`, 'invitations.preview', manage),
  route('POST', `${one}/invitations/:id/resend`, 'invitations.resend', manage),
  route('DELETE', `${one}/invitations/:id`, 'invitations.delete', manage),
  // The invitation is the permission.
  route('POST', '/invitations/accept', 'invitations.accept'),
  route('GET', '/invitations', 'invitations.mine'),
  route('POST', '/invitations/:id/decline', 'invitations.decline'),
  open('/invitations/describe', 'invitations.describe'),
  open('/invitations/sign-up', 'invitations.signUp'),

  route('GET', '/tokens', 'tokens.unbound', manage, 'admin::api-tokens.read'),
  route('GET', `${one}/tokens`, 'tokens.find', read),
  route('POST', `${one}/tokens`, 'tokens.create', manage, 'admin::api-tokens.update'),
  route('POST', `${one}/own-tokens`, 'tokens.createOwn', manage, tokens),
  route('DELETE', `${one}/tokens/:id`, 'tokens.delete', manage),

  route('GET', '/isolation/types', 'isolation.types', inspect),
  route('GET', '/isolation/audit', 'isolation.audit', inspect),
  route('GET', '/isolation/accounts', 'members.accounts', inspect),
  route('GET', '/isolation/reach', 'isolation.reach', inspect),

  route('GET', '/webhooks', 'webhooks.find', 'admin::webhooks.update'),
  route('PUT', '/webhooks/:id', 'webhooks.update', 'admin::webhooks.update'),
  route('GET', '/webhook-bindings', 'webhooks.bindings', 'admin::webhooks.update'),
  route('PUT', '/webhook-bindings/:id', 'webhooks.bind', 'admin::webhooks.update'),
];
