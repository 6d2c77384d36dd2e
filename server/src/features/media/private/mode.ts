import { setting } from '../../../config';
import { currentProvider, isProviderPrivate } from '../../../strapi/app/stored-files';
import { perApp } from '../../../strapi/host/host';

/** Strapi accepts the provider's short name or its package name. */
export const isProviderLocal = perApp(() =>
  /^(@strapi\/provider-upload-)?local$/i.test(currentProvider())
);

/**
 * Whether files in `public/uploads` can require a signature. If `privateFiles` is not set, the
 * provider decides.
 */
export const areFilesPrivate = async (): Promise<boolean> =>
  setting('media') &&
  setting('privateFiles') !== false &&
  (isProviderLocal() || (await isProviderPrivate()));
