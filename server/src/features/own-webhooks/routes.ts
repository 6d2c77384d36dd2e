import { SCREEN_ACTIONS } from '../../common/screen-actions';
import { dataOf } from '../../core/api/envelope';
import type { Feature, Route } from '../../core/api/feature';
import { getService } from '../../core/api/get-service';
import { parse } from '../../core/api/input';
import { asPage, listQuery } from '../../core/api/paging';
import {
  inOrganization,
  ORGANIZATION_PATH,
  organizationInPath,
  screenRoute,
} from '../../core/api/screens';
import type { RequestContext } from '../../strapi/app/request';
import type { OwnWebhookMethods } from '../../types';
import { inPath } from './controller';
import { WEBHOOK_EVENTS } from './inputs';

const { read, manage } = SCREEN_ACTIONS;

const screen = (
  method: Route['method'],
  path: string,
  work: (service: OwnWebhookMethods, ctx: RequestContext) => Promise<unknown>
): Route =>
  screenRoute(
    method,
    `${ORGANIZATION_PATH}/webhooks${path}`,
    [method === 'GET' ? read : manage],
    inOrganization((ctx) => work(getService('webhook'), ctx))
  );

const RESEND = '/:id/deliveries/:delivery/resend';

export const ownWebhookRoutes: Feature['routes'] = {
  contentApi: [
    { method: 'GET', path: '/webhooks', handler: 'webhook.find' },
    { method: 'POST', path: '/webhooks', handler: 'webhook.create' },
    { method: 'PUT', path: '/webhooks/:id', handler: 'webhook.update' },
    { method: 'DELETE', path: '/webhooks/:id', handler: 'webhook.delete' },
    { method: 'POST', path: '/webhooks/:id/secret', handler: 'webhook.rotateSecret' },
    { method: 'POST', path: '/webhooks/:id/test', handler: 'webhook.sendTest' },
    { method: 'GET', path: '/webhooks/:id/deliveries', handler: 'webhook.findDeliveries' },
    { method: 'POST', path: `/webhooks${RESEND}`, handler: 'webhook.resend' },
  ],
  admin: [
    screen('GET', '', async (service) => ({
      webhooks: await service.list(await organizationInPath()),
      events: WEBHOOK_EVENTS,
    })),
    screen('POST', '', async (service, ctx) =>
      service.create({
        ...dataOf<Parameters<typeof service.create>[0]>(ctx),
        ...(await organizationInPath()),
      })
    ),
    screen('PUT', '/:id', (service, ctx) => service.update({ ...dataOf(ctx), ...inPath(ctx) })),
    screen('DELETE', '/:id', (service, ctx) => service.remove(inPath(ctx))),
    screen('POST', '/:id/secret', (service, ctx) => service.rotateSecret(inPath(ctx))),
    screen('POST', '/:id/test', (service, ctx) => service.sendTest(inPath(ctx))),
    screen('GET', '/:id/deliveries', async (service, ctx) => {
      const query = parse(listQuery, ctx.query);
      const pagination = { page: query.page, pageSize: query.pageSize };
      const items = await service.listDeliveries({ ...inPath(ctx), pagination });
      return asPage(items, await service.countDeliveries(inPath(ctx)), query);
    }),
    screen('POST', RESEND, (service, ctx) =>
      service.resend({ ...inPath(ctx), delivery: ctx.params.delivery })
    ),
  ],
};
