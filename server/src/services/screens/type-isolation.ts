import { setting } from '../../config';
import { type GuardCoverage, guardCoverage } from '../../isolation/guards';
import { ownedType } from '../../isolation/schema/registry';
import { isMedia } from '../../rules/archive/models';
import { pathsToGroup, type TypeSchema } from '../../rules/schema/owned-types';
import { FILE, FOLDER, GROUP, ORGANIZATION, USER } from '../../rules/uids';
import { contentTypeSchemas } from '../../strapi/app/host';
import type { TypeIsolation } from '../../types/screens';

type Schema = TypeSchema & { info?: { displayName?: string } };

/** Strapi's and the plugins' bookkeeping types hold no content. */
function holdsContent({ uid, pluginOptions }: Schema): boolean {
  if (uid.startsWith('api::') || ownedType(uid) || uid === FILE || uid === FOLDER) return true;
  const options = pluginOptions?.['content-manager'] as { visible?: boolean } | undefined;
  return uid.startsWith('plugin::') && options?.visible !== false;
}

function statusOf(uid: string, routes: GuardCoverage | undefined): TypeIsolation['status'] {
  if (ownedType(uid)?.scoped) return 'scoped';
  if (uid === GROUP || uid === ORGANIZATION) return 'directory';
  if (uid === USER && setting('users')) return 'accounts';
  if (!routes?.guarded.length) return 'open';
  return routes.open.length > 0 ? 'partlyGuarded' : 'guarded';
}

export function typeIsolation(): TypeIsolation[] {
  const schemas: Record<string, Schema> = contentTypeSchemas();
  const coverage = new Map(guardCoverage().map((routes) => [routes.type.uid, routes]));
  return Object.values(schemas)
    .filter(holdsContent)
    .map(({ uid, info }): TypeIsolation => {
      const type = ownedType(uid);
      const routes = coverage.get(uid);
      const status = statusOf(uid, routes);
      const possible = status === 'open' && !type ? pathsToGroup(schemas, uid) : [];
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
        guardedRoutes: routes?.guarded.map(({ label }) => label) ?? [],
        openRoutes: routes?.open.map(({ label }) => label) ?? [],
      };
    })
    .sort((a, b) => a.uid.localeCompare(b.uid));
}
