import type { Feature } from '../../core/api/feature';
import { screenControllers } from './controllers';
import { registerPermissions } from '../organizations/permissions';
import { screenRoutes } from './routes';

export const screensFeature: Feature = {
  controllers: screenControllers,
  routes: { admin: screenRoutes },
  bootstrap: registerPermissions,
};
