/** The admin permissions that open the plugin's screens. A tenant role applies on top of them. */
export const SCREEN_ACTIONS = {
  read: 'plugin::multi-tenant.organizations.read',
  manage: 'plugin::multi-tenant.organizations.manage',
  tokens: 'plugin::multi-tenant.organizations.tokens',
  purge: 'plugin::multi-tenant.organizations.delete',
  inspect: 'plugin::multi-tenant.isolation.read',
} as const;
