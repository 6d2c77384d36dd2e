import { FILE, isMedia } from '../../common/uids';
import { internals } from '../host/host';
import { isPrivate } from '../host/private-attributes';
import { currentRequest, mayFindType } from './request';

const READ = 'plugin::content-manager.explorer.read';

function adminMay(ability: any, uid: string, locale: string | null, field?: string): boolean {
  const [action, model] = isMedia(uid) ? ['plugin::upload.read', FILE] : [READ, uid];
  const manager = internals()
    .service('admin::permission')
    .createPermissionsManager({ ability, action, model });
  return ability.can(action, manager.toSubject({ locale }), field);
}

/**
 * Whether Strapi's permissions let the request read every entry of a type in this locale. They do
 * not if the role has a condition, such as "is creator".
 */
export async function mayReadAll(uid: string, locale: string | null): Promise<boolean> {
  const ability = currentRequest()?.state.userAbility;
  if (ability) return adminMay(ability, uid, locale);
  return mayFindType(isMedia(uid) ? 'plugin::upload.content-api' : uid);
}

function isPrivatePath(uid: string, [name, ...rest]: string[]): boolean {
  if (isPrivate(uid, name)) return true;
  const { component } = internals().getModel(uid).attributes[name];
  return rest.length > 0 && isPrivatePath(component, rest);
}

/** The attributes that the admin's role may not read, wholly or in part, in one of these locales. */
export function unreadableAttributes(uid: string, locales: Array<string | null>): string[] {
  const strapi = internals();
  const ability = currentRequest()?.state.userAbility;
  if (!ability || isMedia(uid)) return [];
  const paths: string[] = strapi
    .service('admin::content-type')
    .getNestedFields(strapi.getModel(uid), { components: strapi.components });
  return paths
    .filter((path) => !isPrivatePath(uid, path.split('.')))
    .filter((path) => !locales.every((locale) => adminMay(ability, uid, locale, path)))
    .map((path) => path.split('.')[0]);
}
