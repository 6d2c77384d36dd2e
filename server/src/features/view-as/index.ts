import type { Feature } from '../../core/api/feature';
import { featureHeaders } from '../../core/context/allow-tenant-headers';
import { accessSources } from '../../core/context/compute-access';
import { writeChecks } from '../../strapi/host/write-checks';
import { adminRouteRules } from '../../strapi/patches/admin-routes';
import { callerChecks } from '../../strapi/patches/authentication';
import { viewedMemberRoute, viewRouteRules } from './panel-routes';
import { assertWritesAllowed, letMiddlewaresOfReadsWrite } from './read-only';
import { startViewIfAsked, VIEW_AS_HEADER } from './request';
import { runAs } from './run-as';
import { accessInView } from './view';

/** Staff see an organization's content as one of its members does, and can change nothing. */
export const viewAsFeature: Feature = {
  services: { scope: { runAs } },
  routes: { admin: [viewedMemberRoute] },
  register: letMiddlewaresOfReadsWrite,
  install() {
    featureHeaders.add(VIEW_AS_HEADER);
    callerChecks.add(startViewIfAsked);
    accessSources.add(accessInView);
    writeChecks.add(assertWritesAllowed);
    viewRouteRules.forEach(adminRouteRules.add);
  },
};
