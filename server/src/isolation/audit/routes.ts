import { PLUGIN_ID } from '../../rules/uids';
import { contentTypeSchemas, host } from '../../strapi/app/host';
import { declaredRoutes } from '../../strapi/app/routes';
import { graphqlFields, guardedGraphqlFields } from '../../strapi/command/surface';
import type { Finding } from '../../types/operations';
import { guardCoverage } from '../guards';
import { ownedType, ownedTypes } from '../schema/registry';
import { finding } from './finding';
import { shownLinks } from './shown-links';

export function routeFindings(): Finding[] {
  const routes = declaredRoutes();
  return guardCoverage().flatMap(({ type: { uid }, guarded, open }) => {
    const known = new Set([...guarded, ...open].map(({ label }) => label));
    const custom = routes
      .filter((route) => route.uid === uid && uid.startsWith('api::') && !known.has(route.label))
      .map((route) => ({ ...route, needs: `plugin::${PLUGIN_ID}.find-same-user-group` }));
    return [...open, ...custom].flatMap(({ label, action, needs }) =>
      finding(
        'UNGUARDED_ROUTE',
        uid,
        [label],
        `${label} (${action}) has no guard, so it serves every tenant’s entries of ${uid}.`,
        `Add ${needs} to the route, or make the type scoped.`
      )
    );
  });
}

export function graphqlFindings(): Finding[] {
  const guarded = guardedGraphqlFields(host());
  return ownedTypes()
    .filter(({ scoped }) => !scoped)
    .flatMap(({ uid }) =>
      finding(
        'UNGUARDED_GRAPHQL',
        uid,
        graphqlFields(host(), uid)
          .map(({ root, name }) => `${root}.${name}`)
          .filter((field) => !guarded.includes(field)),
        `Route guards do not hold in GraphQL, which serves every tenant’s entries of ${uid}.`,
        `Make the type scoped, or in register() call strapi.plugin('graphql').service('extension').shadowCRUD('${uid}').disable().`
      )
    );
}

const isOnlyGuarded = (uid: string): boolean => ownedType(uid)?.scoped === false;

/** A guard holds only on its own routes, and those of a shared or scoped type have none. */
export function relationNotices(): Finding[] {
  const unguarded = Object.keys(contentTypeSchemas()).filter(
    (uid) => ownedType(uid)?.scoped ?? uid.startsWith('api::')
  );
  return unguarded.flatMap((uid) =>
    shownLinks(uid).flatMap(({ name, target }) =>
      finding(
        'UNGUARDED_RELATION',
        uid,
        isOnlyGuarded(target) ? [name] : [],
        `The routes of ${uid} can populate "${name}" with entries of ${target} that are not the caller’s, since only route guards protect those.`,
        `Make ${target} scoped, or mark "${name}" as private.`
      )
    )
  );
}
