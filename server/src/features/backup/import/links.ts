import map from 'lodash/map.js';

import { groupBy } from '../../../common/collections';
import { accountKindOf, FILE, FOLDER, GROUP, ORGANIZATION } from '../../../common/uids';
import { insertComponentLinks } from '../../../strapi/database/component-links';
import { insertLinks, linksFrom, linksTo } from '../../../strapi/database/link-rows';
import { type Relation, relationsOf } from '../../../strapi/database/relations';
import { storing } from '../../../strapi/database/table-rows';
import { allModels, isComponent } from '../../../strapi/host/host';
import { isPlatformField } from '../../organizations/platform-fields';
import { leadsFromLibrary, leadsToLibrary } from '../../sharing/linkable';
import { damaged } from '../archive/file';
import type { ArchivedLink, PartOf, Person, SharedEntry } from '../archive/format';
import { isOptional } from '../archive/models';
import { tally } from '../reader/lost-links';
import { canBeOutside, findSharedEntries, isMemberList } from '../reader/outsiders';
import { idAt, isReused, type Load, wasCreated } from './load';
import { findPeople } from './people';

type End = ArchivedLink['from'];
type Resolved = ArchivedLink & { source: number; target: number };

const isInside = (end: End): end is number => typeof end === 'number';

const leavesArchive = (uid: string): Error =>
  damaged(`it links to an entry of ${uid} that is neither in it nor shared`);

/**
 * Finds the id of each link end in this app. It is undefined for an account or a shared entry that
 * does not exist here.
 */
async function resolve(
  load: Load,
  uid: string,
  ends: End[],
  canBeInLibrary: boolean
): Promise<Array<number | undefined>> {
  const outside = ends.filter((end) => typeof end !== 'number');
  const kind = accountKindOf(uid);
  const known = allModels().includes(uid);
  if (outside.length > 0 && known && !canBeOutside(uid) && !canBeInLibrary)
    throw leavesArchive(uid);
  if (outside.some((end) => 'email' in end !== (kind !== undefined))) throw leavesArchive(uid);

  if (kind && load.template) return ends.map(() => undefined);
  const found = kind
    ? await findPeople(load, kind, outside as Person[])
    : await findSharedEntries(uid, known ? (outside as SharedEntry[]) : []);
  let next = 0;
  return ends.map((end) => (isInside(end) ? idAt(load, uid, end) : found[next++]));
}

/**
 * Leaves out the links that would replace an existing link of a shared entry or an account. An
 * existing link does not count if this import created its other end, as with another version of the
 * same document in an earlier part of the archive.
 */
async function withoutTaken(
  load: Load,
  relation: Relation,
  type: string,
  links: Resolved[]
): Promise<Resolved[]> {
  const { uid, typeColumn, toMany, exclusive } = relation;
  const outerSources = toMany ? [] : links.filter((link) => !isInside(link.from));
  const outerTargets = exclusive ? links.filter((link) => !isInside(link.to)) : [];
  const outgoing = await linksFrom(relation, map(outerSources, 'source'));
  const incoming = await linksTo(relation, type, map(outerTargets, 'target'));
  const isOwn = (model: string, id: number): boolean =>
    wasCreated(load, model, id) || load.replacing?.hasArchivedLinks(relation, model, id) === true;
  const sources = new Set(
    outgoing.flatMap((link) => (isOwn(link.type, link.target) ? [] : link.source))
  );
  const targets = new Set(incoming.flatMap((link) => (isOwn(uid, link.source) ? [] : link.target)));
  // Only a polymorphic table, such as that of media, can list one target in two places.
  const repeats = !relation.components && Boolean(relation.morphed || typeColumn);
  const pairs = new Set<string>();
  return links.filter(({ source, target, field, order }) => {
    const pair = `${source} ${target} ${field} ${repeats && order}`;
    return !sources.has(source) && !targets.has(target) && !pairs.has(pair) && pairs.add(pair);
  });
}

async function importOfType(
  load: Load,
  relation: Relation,
  type: string,
  links: ArchivedLink[]
): Promise<void> {
  const { uid, attribute, components } = relation;
  // Any component is accepted, because a dynamic zone keeps those that its schema has dropped.
  const isAllowed = ({ from, to }: ArchivedLink): boolean =>
    components
      ? isInside(from) && isInside(to) && isComponent(type)
      : isInside(from) || isInside(to);
  if (isMemberList(relation) || !links.every(isAllowed)) throw leavesArchive(uid);

  const sources = await resolve(load, uid, map(links, 'from'), leadsFromLibrary(relation));
  const targets = await resolve(
    load,
    type,
    map(links, 'to'),
    leadsToLibrary({ link: relation, target: type })
  );
  const placesTakenBack = (source: number): boolean =>
    uid === FILE && [GROUP, FOLDER].includes(type) && load.takenBack.has(source);
  const found = links.flatMap((link, index): Resolved[] => {
    const [source, target] = [sources[index], targets[index]];
    if (source === undefined || target === undefined) tally(load.lostLinks, relation, 'missing');
    else if (load.copy && !isInside(link.from) && !leadsFromLibrary(relation))
      tally(load.lostLinks, relation, 'copy');
    else return [{ source, target, ...link }];
    return [];
  });
  const resolved = ((await load.replacing?.takeLinks(relation, found)) ?? found).filter(
    ({ from, source, target }) =>
      placesTakenBack(source) ||
      !(isInside(from) ? isReused(load, uid, source) : isReused(load, type, target))
  );
  const isComponentField = components && relation.target;
  const free = isComponentField ? resolved : await withoutTaken(load, relation, type, resolved);
  const insert = isComponentField ? insertComponentLinks : insertLinks;
  tally(load.lostLinks, relation, 'taken', resolved.length - free.length);
  await storing(`"${attribute}" of ${uid}`, insert(relation, free));
  if (!relation.inColumn) await load.noteGrowth(relation.table, free.length);
}

export async function importLinks(load: Load, part: PartOf<'links'>): Promise<void> {
  const { model: uid, attribute, items } = part;
  const relations = allModels().includes(uid) ? relationsOf(uid) : [];
  if (load.template && uid === ORGANIZATION && isPlatformField(attribute)) return;
  const relation = relations.find((other) => other.attribute === attribute);
  for (const [type, links] of groupBy(items, (link) => link.type)) {
    // The relation may differ here: only the archive's own models were compared, not shared types.
    if (relation && (relation.target ?? type) === type)
      await importOfType(load, relation, type, links);
    else if (!isOptional(uid, attribute))
      tally(load.lostLinks, { uid, attribute }, 'missing', links.length);
  }
  load.onProgress({ task: 'links', done: (load.linksDone += items.length) });
}
