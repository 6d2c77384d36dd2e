import map from 'lodash/map.js';

import { batches, groupBy } from '../../../common/collections';
import { keyOf, rowKeys } from '../../../common/rows';
import { accountKindOf } from '../../../common/uids';
import { versionsAround } from '../../../core/ownership/versions';
import { scopedType } from '../../../core/plan/registry';
import {
  insertLinks,
  linksFrom,
  linksTo,
  type StoredLink,
} from '../../../strapi/database/link-rows';
import { withEntries } from '../../../strapi/database/parts';
import { allRelations, type Relation } from '../../../strapi/database/relations';
import { isComponent, schemaOf } from '../../../strapi/host/host';
import { idAt, isReused, wasCreated, wasWritten } from '../import/load';
import { contains, type Ids } from '../reader/ids';
import { tally } from '../reader/lost-links';
import { deleteLinks } from './clear';
import { linksStay } from './rules';
import { isSubmitted, SKIPPED, type Swap } from './swap';

/** Call once all rows are imported. */
const newVersionsOf = ({ load, newVersions }: Swap): Ids =>
  new Map([...newVersions].map(([uid, all]) => [uid, all.map((at) => idAt(load, uid, at))]));

/**
 * Makes the function that picks the archive's links to insert. It adds the components that no row
 * takes to `unwanted`.
 */
export function linkChooser(
  swap: Swap,
  unwanted: Array<{ uid: string; id: number }>
): <Link extends StoredLink>(relation: Relation, links: Link[]) => Promise<Link[]> {
  const { load } = swap;
  let newVersions: Ids | undefined;
  const isNewDocument = (uid: string, id: number): boolean =>
    wasCreated(load, uid, id) && !contains((newVersions ??= newVersionsOf(swap)), uid, id);

  return async (relation, links) => {
    const { uid, target = '', toMany, exclusive, components } = relation;
    const stays = linksStay(load.manifest, relation);
    // If the archive names a person for a field such as `author`, that person replaces the old one.
    const namesPerson = accountKindOf(target) && !toMany && !exclusive && scopedType(uid);
    const isWanted = (link: StoredLink): boolean => {
      if (isReused(load, uid, link.source)) return false;
      if (!stays || namesPerson) return true;
      if (isSubmitted(target)) return false;
      return isNewDocument(uid, link.source) || isNewDocument(link.type, link.target);
    };
    const wanted = links.filter((link) => {
      if (!isWanted(link)) {
        if (components) unwanted.push({ uid: link.type, id: link.target });
        return false;
      }
      if (link.target === SKIPPED) tally(load.lostLinks, relation, 'missing');
      return link.target !== SKIPPED;
    });
    if (namesPerson && !relation.inColumn)
      await deleteLinks(relation, await linksFrom(relation, map(wanted, 'source')));
    return wanted;
  };
}

const hasDrafts = (uid: string): boolean => schemaOf(uid)?.options?.draftAndPublish === true;

/** For each of these rows that is published, its id by the id of the draft that was here before. */
async function byOldDraft(
  { load }: Swap,
  uid: string,
  ids: number[]
): Promise<Map<number, number>> {
  const versions = await versionsAround(uid, ids);
  const pairs = [...groupBy(versions, (one) => `${one.documentId} ${one.locale}`).values()];
  return new Map(
    pairs.flatMap((same) => {
      const draft = same.find((one) => !one.publishedAt && contains(load.updated, uid, one.id));
      const published = same.find((one) => one.publishedAt && ids.includes(one.id));
      return draft && published ? [[draft.id, published.id] as const] : [];
    })
  );
}

async function copyIncoming(
  { load }: Swap,
  relation: Relation,
  uid: string,
  published: Map<number, number>
): Promise<void> {
  const links = await linksTo(relation, uid, [...published.keys()]);
  const parts = await withEntries(rowKeys(relation.uid, map(links, 'source')));
  const copies = links.flatMap((link) => {
    const entry = parts.get(keyOf({ uid: relation.uid, id: link.source }))?.entry;
    const stays = entry && !hasDrafts(entry.uid) && !wasWritten(load, entry.uid, entry.id);
    return stays ? { ...link, target: published.get(link.target) as number } : [];
  });
  for (const batch of batches(copies)) await insertLinks(relation, batch);
}

async function copyOutgoing(relation: Relation, published: Map<number, number>): Promise<void> {
  const filled = new Set(map(await linksFrom(relation, [...published.values()]), 'source'));
  const copies = (await linksFrom(relation, [...published.keys()]))
    .map((link) => ({ ...link, source: published.get(link.source) as number }))
    .filter(({ source, type }) => !filled.has(source) && !hasDrafts(type));
  for (const batch of batches(copies)) await insertLinks(relation, batch);
}

/**
 * An entry without drafts, such as a review, links to both versions of a document. So if the archive
 * publishes a draft that was here, the published version gets the links that stayed with the draft.
 */
export async function linkNewlyPublished(swap: Swap): Promise<void> {
  for (const [uid, all] of newVersionsOf(swap)) {
    for (const ids of hasDrafts(uid) ? batches(all) : []) {
      const published = await byOldDraft(swap, uid, ids);
      for (const relation of published.size > 0 ? allRelations() : []) {
        const stays = linksStay(swap.load.manifest, relation);
        if (relation.components) continue;
        if (stays && relation.uid === uid) await copyOutgoing(relation, published);
        const mayStay = stays || isComponent(relation.uid);
        if (mayStay && !relation.inColumn && (relation.target ?? uid) === uid)
          await copyIncoming(swap, relation, uid, published);
      }
    }
  }
}
