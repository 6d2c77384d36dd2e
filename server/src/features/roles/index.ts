import type { Feature } from '../../core/api/feature';
import { writeSteps } from '../../core/write/steps';
import { role as controller } from './controller';
import { limitMemberships } from './limits';
import { roleOperations } from './operations';
import { archivedRoles } from './records';
import { roleRoutes } from './routes';
import { role } from './service';
import { sharedFieldSteps } from './shared-field-steps';
import { limitSteps } from './write-steps';

export const rolesFeature: Feature = {
  services: { role },
  controllers: { role: controller },
  routes: roleRoutes,
  operations: roleOperations,
  archived: [archivedRoles],
  install() {
    limitMemberships();
    writeSteps.add(limitSteps);
    writeSteps.add(sharedFieldSteps);
  },
};
