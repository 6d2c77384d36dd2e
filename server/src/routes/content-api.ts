export interface Route {
  method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  path: string;
  handler: string;
}

const coreRoutes = (path: string, controller: string): Route[] => [
  { method: 'GET', path, handler: `${controller}.find` },
  { method: 'GET', path: `${path}/:id`, handler: `${controller}.findOne` },
  { method: 'POST', path, handler: `${controller}.create` },
  { method: 'PUT', path: `${path}/:id`, handler: `${controller}.update` },
  { method: 'DELETE', path: `${path}/:id`, handler: `${controller}.delete` },
];

export const contentApiRoutes: Route[] = [
  ...coreRoutes('/organizations', 'organization'),
  ...coreRoutes('/user-groups', 'user-group'),

  { method: 'GET', path: '/me', handler: 'member.me' },
  { method: 'GET', path: '/user-groups/:id/members', handler: 'member.find' },
  { method: 'PUT', path: '/user-groups/:id/members/:userId', handler: 'member.update' },
  { method: 'DELETE', path: '/user-groups/:id/members/:userId', handler: 'member.delete' },

  { method: 'GET', path: '/invitations', handler: 'invitation.find' },
  { method: 'POST', path: '/invitations', handler: 'invitation.create' },
  { method: 'POST', path: '/invitations/accept', handler: 'invitation.accept' },
  { method: 'POST', path: '/invitations/:id/resend', handler: 'invitation.resend' },
  { method: 'DELETE', path: '/invitations/:id', handler: 'invitation.delete' },
];
