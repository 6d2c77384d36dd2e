import type { Feature } from '../../core/api/feature';
import { organizationSteps } from '../organizations/steps';
import { purgeController } from './controller';
import { purgeOperations } from './operations';
import { purgeSteps } from './organization-steps';
import { purge } from './purge';
import { purgeRoutes } from './routes';

export const purgeFeature: Feature = {
  install() {
    organizationSteps.add(purgeSteps);
  },
  services: { organization: { purge } },
  controllers: { organization: purgeController },
  routes: purgeRoutes,
  operations: purgeOperations,
};
