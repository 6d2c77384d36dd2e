import { strapiUtils } from './errors';
import { internals } from './host';

/** Whether Strapi leaves this attribute out of the content API's answers. */
export const isPrivate = (uid: string, attribute: string): boolean =>
  strapiUtils().contentTypes.isPrivateAttribute(internals().getModel(uid), attribute);
