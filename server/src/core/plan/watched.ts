import { FILE } from '../../common/uids';
import { componentsBelow } from '../../strapi/host/components';
import { allModels, isComponent } from '../../strapi/host/host';
import { type Link, linksOf } from '../../strapi/database/links';
import { holdsTexts } from '../../features/media/texts/texts';
import { isGoverned } from '../policy/rules';
import { isPlatformType, ownedType, platformTypes } from './registry';
import { targetsOf } from './tenant-links';

export const holdsComponents = (link: Link): boolean => targetsOf(link).every(isComponent);

/** Whether writing this link can reveal, change or take something that belongs to a tenant. */
export const isSensitive = (link: Link): boolean =>
  !holdsComponents(link) &&
  (link.target === undefined ||
    isGoverned(link.target) ||
    (link.inverse && isPlatformType(link.target)) ||
    (link.exclusive && isGoverned(link.uid)));

const hasSensitiveLinks = (uid: string): boolean =>
  [uid, ...componentsBelow(uid)].some((model) => linksOf(model).some(isSensitive));

const mayUseFiles = (uid: string): boolean => ownedType(FILE) !== undefined && holdsTexts(uid);

interface Watched {
  models: Set<string>;
  hiding: Set<string>;
  polymorphicTables: Map<string, Link>;
}

let watched: Watched | undefined;

function compute(): Watched {
  const models = allModels();
  const polymorphic = models
    .flatMap(linksOf)
    .filter((link) => link.typeColumn && !link.inColumn && !holdsComponents(link));
  const hiding = [
    ...models.filter(isGoverned).flatMap((uid) => [uid, ...componentsBelow(uid)]),
    ...platformTypes().flatMap(componentsBelow),
  ];
  return {
    models: new Set([
      ...hiding,
      ...models.filter((uid) => hasSensitiveLinks(uid) || mayUseFiles(uid)),
    ]),
    hiding: new Set([...hiding, ...polymorphic.map((link) => link.table)]),
    polymorphicTables: new Map(polymorphic.map((link) => [link.table, link])),
  };
}

/** Whether calls on a type or component need the plugin. All others pass straight through. */
export const isWatched = (uid: string): boolean => (watched ??= compute()).models.has(uid);

/** Whether any row of a type, component or link table can be hidden from anyone. */
export const hidesRows = (uid: string): boolean => (watched ??= compute()).hiding.has(uid);

/** Strapi's metadata knows a link table under its name. */
export const polymorphicLinkIn = (table: string): Link | undefined =>
  (watched ??= compute()).polymorphicTables.get(table);

export function forgetWatched(): void {
  watched = undefined;
}
