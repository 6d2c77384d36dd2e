import type { Feature } from '../../core/api/feature';
import { token } from './service';

export const tokensFeature: Feature = {
  services: { token },
};
