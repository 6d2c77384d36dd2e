import type { Feature } from '../../core/api/feature';
import { invitation as controller } from './controller';
import { invitation } from './service';

export const invitationsFeature: Feature = {
  services: { invitation },
  controllers: { invitation: controller },
};
