import type { Feature } from '../../core/api/feature';
import { tokenRoutes } from './routes';
import { token } from './service';

export const tokensFeature: Feature = {
  services: { token },
  routes: tokenRoutes,
};
