import type { Feature } from '../../core/api/feature';
import { assertMayServeArrival } from './arrival';
import { detachment } from './service';

export const detachFeature: Feature = {
  services: { detachment },
  bootstrap: assertMayServeArrival,
};
