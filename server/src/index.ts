import type { Core } from '@strapi/strapi';

import { validateConfig } from './config';
import { contentTypes } from './content-types';
import { controllers } from './controllers';
import { bootstrap, destroy, register } from './lifecycle';
import { middlewares } from './middlewares';
import { policies } from './policies';
import { routes } from './routes';
import { describeRoutes } from './routes/openapi';
import { services } from './services';

export { siteUrlOfEntry, tenantOrigins } from './helpers';
export type * from './types';

const plugin: Record<string, unknown> = {
  register(context: { strapi: Core.Strapi }): void {
    register(context);
    describeRoutes();
  },
  bootstrap,
  destroy,
  config: { default: {}, validator: validateConfig },
  contentTypes,
  controllers,
  routes,
  services,
  policies,
  middlewares,
};

export default plugin;
