import type { Feature } from '../../core/api/feature';
import { whenDelivered } from '../../strapi/app/webhooks';
import { filterWebhooks } from './delivery';
import { filterListeners } from './listeners';
import { warnOfUnboundWebhooks } from './notices';
import { webhook } from './service';

export const webhooksFeature: Feature = {
  services: { webhook },
  install() {
    filterWebhooks();
    filterListeners();
  },
  started: warnOfUnboundWebhooks,
  destroy: whenDelivered,
};
