import type { Feature } from '../../core/api/feature';
import { auditRoutes } from './routes';
import { audit } from './service';

export const auditFeature: Feature = {
  services: { audit },
  routes: auditRoutes,
};
