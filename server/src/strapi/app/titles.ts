import { FILE, FOLDER } from '../../common/uids';
import { internals, schemaOf } from '../host/host';
import { isPrivate } from '../host/private-attributes';
import { isPermitted } from './admin-roles';
import type { Data } from './entries';
import { filesAllowed } from './media-permissions';
import { currentRequest, mayFindType } from './request';

/** The first text field, which is also what the Content Manager takes for a title by default. */
export const titleFieldOf = (uid: string): string | undefined =>
  Object.entries(schemaOf(uid)?.attributes ?? {}).find(
    ([name, { type }]) =>
      type === 'string' && !['documentId', 'locale'].includes(name) && !isPrivate(uid, name)
  )?.[0];

/**
 * A `where` for the rows in which Strapi's own permissions let the request read this field, with an
 * admin role's conditions. Undefined if there are none.
 */
export async function whereReadable(uid: string, field: string): Promise<Data | undefined> {
  const ability = currentRequest()?.state.userAbility;
  if (!ability) {
    const isAllowed = await mayFindType(
      [FILE, FOLDER].includes(uid) ? 'plugin::upload.content-api' : uid
    );
    return isAllowed ? {} : undefined;
  }
  if (uid === FILE) return filesAllowed('read') as Data;
  if (uid === FOLDER) return isPermitted('plugin::upload.read') ? {} : undefined;
  const action = 'plugin::content-manager.explorer.read';
  if (!ability.can(action, uid, field)) return undefined;
  const permissions = internals().service('admin::permission');
  return permissions.createPermissionsManager({ ability, action, model: uid }).getQuery() ?? {};
}
