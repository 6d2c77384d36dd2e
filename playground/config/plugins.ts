import type { TenancyConfig } from 'strapi-plugin-tenancy/strapi-server';

const config: TenancyConfig = { media: true, users: true, selfService: true };

export default {
  'multi-tenant': { enabled: true, config },
  graphql: { config: { defaultLimit: 25, maxLimit: 100, depthLimit: 10 } },
};
