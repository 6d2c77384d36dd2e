import type { Feature } from '../../core/api/feature';
import { writeSteps } from '../../core/write/steps';
import { host } from '../../strapi/host/host';
import { archivedWebhooks } from './archive';
import { webhook } from './controller';
import { noteMoves } from './moves';
import { ownWebhookOperations } from './operations';
import { listenForEvents, storeNotedEvents } from './queue';
import { ownWebhookRoutes } from './routes';
import { startSender, stopSender } from './sender';
import { ownWebhooks } from './service';

export const ownWebhooksFeature: Feature = {
  services: { webhook: ownWebhooks },
  controllers: { webhook },
  routes: ownWebhookRoutes,
  operations: ownWebhookOperations,
  archived: [archivedWebhooks],
  register() {
    listenForEvents();
    // A command or a script only queues deliveries. An instance that serves requests sends them.
    host().server.httpServer.once('listening', startSender);
  },
  install: () => writeSteps.add({ moved: noteMoves }),
  async destroy() {
    await stopSender();
    await storeNotedEvents();
  },
};
