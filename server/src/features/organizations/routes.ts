import { SCREEN_ACTIONS } from '../../common/screen-actions';
import { dataOf } from '../../core/api/envelope';
import type { Feature, Route } from '../../core/api/feature';
import { anywhere, inOrganization, ORGANIZATION_PATH, screenRoute } from '../../core/api/screens';
import { currentAccess } from '../../core/context/current-access';
import type { Viewer } from '../../types/screens';
import { createGroup, deleteGroup, groupTree, updateGroup } from './group-screen';
import { updateOrganization } from './screen';

const { read, manage } = SCREEN_ACTIONS;

const groups = `${ORGANIZATION_PATH}/groups`;

// This middleware tells a non-member why they are refused, before Strapi validates their input.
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

export const organizationRoutes: Feature['routes'] = {
  contentApi: [
    ...coreRoutes('/organizations', 'organization'),
    ...coreRoutes('/user-groups', 'user-group'),
  ],
  admin: [
    screenRoute(
      'GET',
      '/viewer',
      [],
      anywhere(async (): Promise<Viewer> => ({ platform: (await currentAccess()).platform }))
    ),
    screenRoute(
      'PUT',
      ORGANIZATION_PATH,
      [manage],
      inOrganization((ctx) => updateOrganization(dataOf(ctx)))
    ),
    screenRoute('GET', groups, [read], inOrganization(groupTree)),
    screenRoute(
      'POST',
      groups,
      [manage],
      inOrganization((ctx) => createGroup(dataOf(ctx)))
    ),
    screenRoute(
      'PUT',
      `${groups}/:group`,
      [manage],
      inOrganization((ctx) => updateGroup(ctx.params.group, dataOf(ctx)))
    ),
    screenRoute(
      'DELETE',
      `${groups}/:group`,
      [manage],
      inOrganization((ctx) => deleteGroup(ctx.params.group))
    ),
  ],
};
