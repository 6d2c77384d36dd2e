import type { Feature } from '../../core/api/feature';
import { organizationSteps } from '../organizations/steps';
import { assertMayServeArrival } from './arrival';
import { departureSteps } from './organization-steps';
import { detachment } from './service';
import { routeHooks } from '../../strapi/patches/admin-routes';
import { firstAdminRouteHook } from './first-admin';
import { newUrls } from '../../core/context/compute-access';
import { newAddressOf } from './departures';

export const detachFeature: Feature = {
  services: { detachment },
  install() {
    organizationSteps.add(departureSteps);
    routeHooks.add(firstAdminRouteHook);
    newUrls.add(newAddressOf);
  },
  bootstrap: assertMayServeArrival,
};
