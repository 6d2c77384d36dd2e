import type { Feature } from '../../core/api/feature';
import { invitation as controller } from './controller';
import { invitationOperations } from './operations';
import { invitationRoutes } from './routes';
import { invitation } from './service';

export const invitationsFeature: Feature = {
  services: { invitation },
  controllers: { invitation: controller },
  routes: invitationRoutes,
  operations: invitationOperations,
};
