import type { Feature } from '../../core/api/feature';
import { hookAccountMail } from '../../strapi/hooks/account-mail';
import { host } from '../../strapi/host/host';
import { siteForAccountMail } from './account-mail';
import { warnOfCachePlugins } from './cache-plugins';
import { addOrganizationToEvents } from './content-events';
import { startRateLimit } from './rate-limit';
import { site } from './service';
import { tenantPath } from './tenant-path';

export const sitesFeature: Feature = {
  services: { site },
  register: () => void host().server.use(tenantPath()),
  install() {
    hookAccountMail(siteForAccountMail);
    addOrganizationToEvents();
  },
  async started() {
    await startRateLimit();
    warnOfCachePlugins();
  },
};
