import { readStored } from '../../strapi/database/store';
import { refusal } from '../../strapi/host/errors';
import type { AdminRouteRule } from '../../strapi/patches/admin-routes';
import { ARRIVAL } from './departures';

/** Strapi makes the first comer the super admin of an app without admins, and this one has data. */
export const firstAdminRouteHook: AdminRouteRule = {
  routes: ['admin::authentication.registerAdmin'],
  async rule(_request, next) {
    if (!(await readStored(ARRIVAL))) return next();
    throw refusal(
      'PLATFORM_ONLY',
      'This app holds a detached organization. Create its first administrator with "npx strapi admin:create-user".'
    );
  },
};
