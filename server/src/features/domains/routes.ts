import { SCREEN_ACTIONS } from '../../common/screen-actions';
import { dataOf } from '../../core/api/envelope';
import type { Feature } from '../../core/api/feature';
import { getService } from '../../core/api/get-service';
import {
  type Action,
  inOrganization,
  ORGANIZATION_PATH,
  organizationInPath,
  screenRoute,
} from '../../core/api/screens';

const { read, manage } = SCREEN_ACTIONS;

const domains = `${ORGANIZATION_PATH}/domains`;

const onDomain = (method: 'verify' | 'setPrimary' | 'remove'): Action =>
  inOrganization((ctx) => getService('domain')[method]({ domain: ctx.params.id }));

export const domainRoutes: Feature['routes'] = {
  contentApi: [
    { method: 'GET', path: '/domains/check', handler: 'domain.check' },
    { method: 'GET', path: '/domains', handler: 'domain.find' },
    { method: 'POST', path: '/domains', handler: 'domain.create' },
    { method: 'POST', path: '/domains/:id/verify', handler: 'domain.verify' },
    { method: 'PUT', path: '/domains/:id', handler: 'domain.update' },
    { method: 'DELETE', path: '/domains/:id', handler: 'domain.delete' },
  ],
  admin: [
    screenRoute(
      'GET',
      domains,
      [read],
      inOrganization(async () => getService('domain').list(await organizationInPath()))
    ),
    screenRoute(
      'POST',
      domains,
      [manage],
      inOrganization(async (ctx) =>
        getService('domain').add({
          ...dataOf<{ hostname: string }>(ctx),
          ...(await organizationInPath()),
        })
      )
    ),
    screenRoute('POST', `${domains}/:id/verify`, [manage], onDomain('verify')),
    screenRoute('POST', `${domains}/:id/primary`, [manage], onDomain('setPrimary')),
    screenRoute('DELETE', `${domains}/:id`, [manage], onDomain('remove')),
  ],
};
