import { PLUGIN_ID } from '../../common/uids';
import { refusal } from '../../strapi/host/errors';
import { currentAccess } from '../context/current-access';
import { isSystem } from '../context/scope';
import { isPlatformType } from '../plan/registry';

export function howToDeclare(uid: string): string {
  const place = uid.startsWith('api::')
    ? `In its schema, set pluginOptions["${PLUGIN_ID}"]`
    : `In the plugin’s configuration, set types["${uid}"]`;
  return `${place} to { "scoped": true } to give each tenant its own entries, or to { "scoped": false } to share them.`;
}

async function assertPlatformWrites(uid: string): Promise<void> {
  if ((await currentAccess()).platform) return;
  throw refusal(
    'TYPE_NOT_DECLARED',
    `${uid} does not say whether it is scoped, so only the platform can change it. ${howToDeclare(uid)}`,
    { contentType: uid }
  );
}

/**
 * Only the platform may write a type that is declared neither scoped nor shared. Returns undefined
 * if there is nothing to check.
 */
export const checkDeclared = (uid: string): Promise<void> | undefined =>
  isPlatformType(uid) && !isSystem() ? assertPlatformWrites(uid) : undefined;
