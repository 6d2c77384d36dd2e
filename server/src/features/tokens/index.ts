import type { Feature } from '../../core/api/feature';
import { beforeRowsAreDeleted } from '../../strapi/patches/row-steps';
import { unbindBeforeDeletion } from './bindings';
import { tokenRoutes } from './routes';
import { token } from './service';

export const tokensFeature: Feature = {
  services: { token },
  routes: tokenRoutes,
  install: () => void beforeRowsAreDeleted(unbindBeforeDeletion),
};
