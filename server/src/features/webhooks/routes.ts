import { dataOf } from '../../core/api/envelope';
import type { Feature } from '../../core/api/feature';
import { forStaff, screenRoute } from '../../core/api/screens';
import { setWebhookEvents, webhookEvents } from './event-screen';
import { setWebhookBinding, webhookRows } from './screen';

const mayUpdate = ['admin::webhooks.update'];

export const webhookRoutes: Feature['routes'] = {
  admin: [
    screenRoute('GET', '/webhooks', mayUpdate, forStaff(webhookEvents)),
    screenRoute(
      'PUT',
      '/webhooks/:id',
      mayUpdate,
      forStaff((ctx) => setWebhookEvents(ctx.params.id, dataOf(ctx)))
    ),
    screenRoute('GET', '/webhook-bindings', mayUpdate, forStaff(webhookRows)),
    screenRoute(
      'PUT',
      '/webhook-bindings/:id',
      mayUpdate,
      forStaff((ctx) => setWebhookBinding(ctx.params.id, dataOf(ctx)))
    ),
  ],
};
