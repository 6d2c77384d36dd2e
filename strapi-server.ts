export type * from './server/src';
export { default, siteUrlOfEntry, tenantOrigins } from './server/src';
