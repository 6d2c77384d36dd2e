import { PLUGIN_ID } from '../../common/uids';
import { host } from '../../strapi/host/host';
import type { TenancyServices } from '../../types';

/** Goes through Strapi's registry, so that an app's extension of a service takes effect. */
export const getService = <Name extends keyof TenancyServices>(name: Name): TenancyServices[Name] =>
  host().plugin(PLUGIN_ID).service(name) as unknown as TenancyServices[Name];
