export const PLUGIN_ID = 'multi-tenant';
