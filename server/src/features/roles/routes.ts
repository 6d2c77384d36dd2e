import { SCREEN_ACTIONS } from '../../common/screen-actions';
import { dataOf } from '../../core/api/envelope';
import type { Feature } from '../../core/api/feature';
import { getService } from '../../core/api/get-service';
import {
  inOrganization,
  ORGANIZATION_PATH,
  organizationInPath,
  screenRoute,
} from '../../core/api/screens';
import type { CustomRoleInput } from '../../types';
import { updateFromRequest } from './controller';
import { roleChoices } from './validate';

const { read, manage } = SCREEN_ACTIONS;

const roles = `${ORGANIZATION_PATH}/roles`;

const list = inOrganization(async () => getService('role').list(await organizationInPath()));

const create = inOrganization(async (ctx) =>
  getService('role').create({ ...dataOf<CustomRoleInput>(ctx), ...(await organizationInPath()) })
);

const remove = inOrganization((ctx) => getService('role').remove({ customRole: ctx.params.id }));

export const roleRoutes: Feature['routes'] = {
  contentApi: [
    { method: 'GET', path: '/roles', handler: 'role.find' },
    { method: 'POST', path: '/roles', handler: 'role.create' },
    { method: 'PUT', path: '/roles/:id', handler: 'role.update' },
    { method: 'DELETE', path: '/roles/:id', handler: 'role.delete' },
  ],
  admin: [
    screenRoute('GET', roles, [read], list),
    screenRoute('GET', `${roles}/choices`, [read], inOrganization(roleChoices)),
    screenRoute('POST', roles, [manage], create),
    screenRoute('PUT', `${roles}/:id`, [manage], inOrganization(updateFromRequest)),
    screenRoute('DELETE', `${roles}/:id`, [manage], remove),
  ],
};
