import type { Route } from '../../core/api/feature';

// The guard tells a stranger why they are refused, before Strapi validates their input.
const config = (): object => ({ middlewares: ['plugin::multi-tenant.find-same-user-group'] });

const coreRoutes = (path: string, controller: string): Route[] => [
  { method: 'GET', path, handler: `${controller}.find`, config: config() },
  { method: 'GET', path: `${path}/:id`, handler: `${controller}.findOne`, config: config() },
  // Signing up must work whatever organization the request names.
  {
    method: 'POST',
    path,
    handler: `${controller}.create`,
    config: controller === 'organization' ? {} : config(),
  },
  { method: 'PUT', path: `${path}/:id`, handler: `${controller}.update`, config: config() },
  { method: 'DELETE', path: `${path}/:id`, handler: `${controller}.delete`, config: config() },
];

export const contentApiRoutes: Route[] = [
  ...coreRoutes('/organizations', 'organization'),
  { method: 'POST', path: '/organizations/:id/purge', handler: 'organization.purge' },
  ...coreRoutes('/user-groups', 'user-group'),

  { method: 'GET', path: '/me', handler: 'member.me' },
  { method: 'GET', path: '/me/invitations', handler: 'invitation.mine' },
  { method: 'GET', path: '/user-groups/:id/members', handler: 'member.find' },
  { method: 'PUT', path: '/user-groups/:id/members/:userId', handler: 'member.update' },
  { method: 'DELETE', path: '/user-groups/:id/members/:userId', handler: 'member.delete' },

  { method: 'GET', path: '/invitations', handler: 'invitation.find' },
  { method: 'POST', path: '/invitations', handler: 'invitation.create' },
  { method: 'POST', path: '/invitations/accept', handler: 'invitation.accept' },
  { method: 'POST', path: '/invitations/:id/resend', handler: 'invitation.resend' },
  { method: 'POST', path: '/invitations/:id/decline', handler: 'invitation.decline' },
  { method: 'DELETE', path: '/invitations/:id', handler: 'invitation.delete' },

  { method: 'GET', path: '/current', handler: 'organization.current' },
  { method: 'GET', path: '/domains/check', handler: 'domain.check' },
  { method: 'GET', path: '/domains', handler: 'domain.find' },
  { method: 'POST', path: '/domains', handler: 'domain.create' },
  { method: 'POST', path: '/domains/:id/verify', handler: 'domain.verify' },
  { method: 'PUT', path: '/domains/:id', handler: 'domain.update' },
  { method: 'DELETE', path: '/domains/:id', handler: 'domain.delete' },
];
