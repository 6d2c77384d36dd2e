import { SCREEN_ACTIONS } from '../rules/screen-actions';
import { PLUGIN_ID } from '../rules/uids';
import { host } from '../strapi/app/host';

const DISPLAY_NAMES = {
  [SCREEN_ACTIONS.read]: 'See organizations',
  [SCREEN_ACTIONS.manage]: 'Manage organizations',
  [SCREEN_ACTIONS.purge]: 'Delete organizations',
  [SCREEN_ACTIONS.inspect]: 'Inspect isolation',
};

export async function registerScreenPermissions(): Promise<void> {
  await host()
    .service('admin::permission')
    .actionProvider.registerMany(
      Object.entries(DISPLAY_NAMES).map(([action, displayName]) => ({
        section: 'plugins',
        pluginName: PLUGIN_ID,
        uid: action.replace(`plugin::${PLUGIN_ID}.`, ''),
        displayName,
      }))
    );
}
