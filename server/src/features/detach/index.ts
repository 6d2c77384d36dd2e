import type { Feature } from '../../core/api/feature';
import { newUrls } from '../../core/context/compute-access';
import { adminRouteRules } from '../../strapi/patches/admin-routes';
import { organizationSteps } from '../organizations/steps';
import { assertMayServeArrival } from './arrival';
import { newUrlOf } from './departures';
import { firstAdminRouteRule } from './first-admin';
import { departureSteps } from './organization-steps';
import { detachment } from './service';

export const detachFeature: Feature = {
  services: { detachment },
  install() {
    organizationSteps.add(departureSteps);
    adminRouteRules.add(firstAdminRouteRule);
    newUrls.add(newUrlOf);
  },
  bootstrap: assertMayServeArrival,
};
