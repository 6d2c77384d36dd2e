import type { Feature } from '../../core/api/feature';
import { setup } from './service';

export const setupFeature: Feature = {
  services: { setup },
};
