import type { Feature } from '../../core/api/feature';
import { whenDelivered } from '../../strapi/app/webhooks';
import { filterWebhooks } from './delivery';
import { filterListeners } from './listeners';
import { warnOfUnboundWebhooks, webhookNotices } from './notices';
import { webhookRoutes } from './routes';
import { webhook } from './service';

export const webhooksFeature: Feature = {
  services: { webhook },
  routes: webhookRoutes,
  notices: webhookNotices,
  install() {
    filterWebhooks();
    filterListeners();
  },
  started: warnOfUnboundWebhooks,
  destroy: whenDelivered,
};
