import { FILE } from '../../common/uids';
import { internals } from '../host/host';
import { currentRequest } from './request';

const ACTIONS = { read: 'plugin::upload.read', update: 'plugin::upload.assets.update' };

/**
 * A `where` for the files on which the admin's Strapi role allows `action`, conditions included.
 */
export function filesAllowed(action: keyof typeof ACTIONS): object {
  const manager = internals().service('admin::permission').createPermissionsManager({
    ability: currentRequest()?.state.userAbility,
    action: ACTIONS[action],
    model: FILE,
  });
  return manager.isAllowed ? (manager.getQuery() ?? {}) : { id: { $in: [] } };
}
