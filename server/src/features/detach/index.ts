import type { Feature } from '../../core/api/feature';
import { organizationSteps } from '../organizations/steps';
import { assertMayServeArrival } from './arrival';
import { departureSteps } from './organization-steps';
import { detachment } from './service';

export const detachFeature: Feature = {
  services: { detachment },
  install() {
    organizationSteps.add(departureSteps);
  },
  bootstrap: assertMayServeArrival,
};
