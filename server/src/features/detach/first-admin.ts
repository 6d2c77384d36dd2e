import { readStored } from '../../strapi/database/store';
import { refusal } from '../../strapi/host/errors';
import type { AdminRouteRule } from '../../strapi/patches/admin-routes';
import { ARRIVAL } from './departures';

/**
 * In an app without admins, Strapi lets the first visitor register as super admin. A detached app
 * may have no admins but already has data, so that route is closed.
 */
export const firstAdminRouteRule: AdminRouteRule = {
  routes: ['admin::authentication.registerAdmin'],
  async rule(_request, next) {
    if (!(await readStored(ARRIVAL))) return next();
    throw refusal(
      'PLATFORM_ONLY',
      'This app holds a detached organization. Create its first administrator with "npx strapi admin:create-user".'
    );
  },
};
