// The list's only imports from the plugin's source: what a running app does not give out.
export { main as runCommand } from '../../../server/src/cli';
export { setting, validateConfig } from '../../../server/src/config';
export { REFUSALS } from '../../../server/src/common/refusals';
export { scopedTypeOptions } from '../../../server/src/config/type-options';
export { setHost } from '../../../server/src/strapi/host/host';
