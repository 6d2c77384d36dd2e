import { SCREEN_ACTIONS } from '../../common/screen-actions';
import { ACCESS_ALL, PLUGIN_ID } from '../../common/uids';
import { host } from '../../strapi/host/host';

const DISPLAY_NAMES = {
  [SCREEN_ACTIONS.read]: 'See organizations',
  [SCREEN_ACTIONS.manage]: 'Manage organizations',
  [SCREEN_ACTIONS.tokens]: 'Create an organization’s API tokens',
  [SCREEN_ACTIONS.purge]: 'Delete organizations',
  [SCREEN_ACTIONS.inspect]: 'Inspect isolation',
  [ACCESS_ALL]: 'Access every organization',
};

export async function registerPermissions(): Promise<void> {
  await host()
    .service('admin::permission')
    .actionProvider.registerMany(
      Object.entries(DISPLAY_NAMES).map(([action, displayName]) => ({
        // In the Plugins section, Strapi would derive the heading from the plugin's id.
        section: 'settings',
        category: 'Tenancy',
        pluginName: PLUGIN_ID,
        uid: action.replace(`plugin::${PLUGIN_ID}.`, ''),
        displayName,
      }))
    );
}
