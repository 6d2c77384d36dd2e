import { SCREEN_ACTIONS } from '../../common/screen-actions';
import type { Feature } from '../../core/api/feature';
import { getService } from '../../core/api/get-service';
import {
  inOrganization,
  ORGANIZATION_PATH,
  organizationInPath,
  screenRoute,
} from '../../core/api/screens';

const { read, manage } = SCREEN_ACTIONS;

export const libraryRoutes: Feature['routes'] = {
  admin: [
    screenRoute(
      'GET',
      `${ORGANIZATION_PATH}/library-uses`,
      [read],
      inOrganization(async () => getService('library').uses(await organizationInPath()))
    ),
    screenRoute(
      'DELETE',
      `${ORGANIZATION_PATH}/library-uses`,
      [manage],
      inOrganization(async () => getService('library').release(await organizationInPath()))
    ),
  ],
};
