import type { TypeSchema } from '../../common/schemas';
import { FILE, FOLDER, GROUP, isMedia, ORGANIZATION, USER } from '../../common/uids';
import { setting } from '../../config';
import { isPlatformType, scopedType } from '../../core/plan/registry';
import { pathsToGroup } from '../../core/plan/scoped-types';
import { contentTypeSchemas } from '../../strapi/host/host';
import type { TypeIsolation } from '../../types/screens';

type Schema = TypeSchema & { info?: { displayName?: string } };

/** The internal types of Strapi and of plugins contain no content. */
function hasContent({ uid, pluginOptions }: Schema): boolean {
  if (uid.startsWith('api::') || scopedType(uid) || uid === FILE || uid === FOLDER) return true;
  const options = pluginOptions?.['content-manager'] as { visible?: boolean } | undefined;
  return uid.startsWith('plugin::') && options?.visible !== false;
}

function statusOf(uid: string): TypeIsolation['status'] {
  if (scopedType(uid)) return 'scoped';
  if (uid === GROUP || uid === ORGANIZATION) return 'directory';
  if (uid === USER && setting('users')) return 'accounts';
  return isPlatformType(uid) ? 'platform' : 'open';
}

export function typeIsolation(): TypeIsolation[] {
  const schemas: Record<string, Schema> = contentTypeSchemas();
  return Object.values(schemas)
    .filter(hasContent)
    .map(({ uid, info }): TypeIsolation => {
      const type = scopedType(uid);
      const status = statusOf(uid);
      const possible = status === 'open' || status === 'platform' ? pathsToGroup(schemas, uid) : [];
      return {
        uid,
        name: info?.displayName ?? uid,
        status,
        paths: type ? [type.path.join('.')] : possible.map((path) => `${path}.userGroup`),
        level: type?.level ?? 'group',
        public: type?.public ?? false,
        sharing: (['library', 'inherit', 'submissions'] as const).filter(
          (name) => type?.[name] && !isMedia(uid)
        ),
      };
    })
    .sort((a, b) => a.uid.localeCompare(b.uid));
}
