import { setting } from '../../../config';
import { currentProvider, isProviderPrivate } from '../../../strapi/app/stored-files';

/** Strapi takes the provider by its short name, or by that of its package. */
export const isProviderLocal = (): boolean =>
  /^(@strapi\/provider-upload-)?local$/i.test(currentProvider());

/** Whether the files in `public/uploads` can take a signature. Unset, the option follows the provider. */
export const areFilesPrivate = async (): Promise<boolean> =>
  setting('media') &&
  setting('privateFiles') !== false &&
  (isProviderLocal() || (await isProviderPrivate()));
