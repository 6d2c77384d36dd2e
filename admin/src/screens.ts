import { Store } from '@strapi/icons';
import type { StrapiApp } from '@strapi/strapi/admin';

import { PLUGIN_ID } from './plugin-id';
import { PERMISSIONS } from './screens/permissions';
import { message } from './translations';

export function registerScreens(app: StrapiApp): void {
  app.addMenuLink({
    to: `plugins/${PLUGIN_ID}`,
    icon: Store,
    intlLabel: message('organizations.title'),
    permissions: PERMISSIONS.read,
    Component: () => import('./screens/routes'),
  });
  app.addSettingsLink({ id: PLUGIN_ID, intlLabel: message('screens.section') }, [
    {
      id: `${PLUGIN_ID}.isolation`,
      to: `${PLUGIN_ID}/isolation`,
      intlLabel: message('isolation.title'),
      permissions: PERMISSIONS.inspect,
      Component: () => import('./screens/platform/IsolationPage'),
    },
    {
      id: `${PLUGIN_ID}.webhook-events`,
      to: `${PLUGIN_ID}/webhook-events`,
      intlLabel: message('webhooks.title'),
      permissions: PERMISSIONS.webhooks,
      Component: () => import('./screens/platform/WebhooksPage'),
    },
  ]);
}
