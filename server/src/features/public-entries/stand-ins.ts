import { groupBy } from '../../common/collections';
import { type Version, versionsAround } from '../../core/ownership/versions';
import { scopedType } from '../../core/plan/registry';
import type { LinkRow } from '../../core/read/steps';
import { accessibleIds } from '../../core/read/visible';
import { isSameRelation, type Link, linksOf } from '../../strapi/database/links';
import { isComponent, schemaOf } from '../../strapi/host/host';
import { inPlaceOfDrafts } from './default-status';

// Publishing replaces the published row, and Strapi does not carry polymorphic links over to the
// new one. So a menu item, say, keeps its page only through the link to the draft.

/**
 * Whether the link is live although it points at a draft. It is not if the source can be a draft
 * itself, or if the relation is also a field of the target, whose draft then has it unpublished.
 */
function isAlwaysLive(link: Link, target: string): boolean {
  if (isComponent(link.uid) || schemaOf(link.uid)?.options?.draftAndPublish) return false;
  return !linksOf(target).some((other) => isSameRelation(link, other));
}

/** Maps the id of each draft to that of its published version, if the caller may read that. */
async function publishedVersions(uid: string, ids: number[]): Promise<Map<number, number>> {
  const versions = await versionsAround(uid, ids);
  const published = versions.filter(({ publishedAt }) => publishedAt !== null);
  const open = await accessibleIds(
    uid,
    published.map(({ id }) => id)
  );
  const keyOf = ({ documentId, locale }: Version): string => `${documentId} ${locale}`;
  const byKey = new Map(published.map((version) => [keyOf(version), version.id]));
  return new Map(
    versions.flatMap((version) => {
      const id = byKey.get(keyOf(version));
      return id !== undefined && open.has(id) ? [[version.id, id]] : [];
    })
  );
}

/** Maps the id of each link to a hidden draft to the published row that replaces the draft. */
export async function standIns(
  link: Link,
  open: LinkRow[],
  closed: LinkRow[]
): Promise<Map<number, number>> {
  const found = new Map<number, number>();
  if (!inPlaceOfDrafts.get()) return found;
  const linked = new Set(open.map(({ source, uid, target }) => [source, uid, target].join()));
  for (const [uid, rows] of groupBy(closed, (row) => row.uid)) {
    const type = scopedType(uid);
    if (!type?.public || !type.draftAndPublish || !isAlwaysLive(link, uid)) continue;
    const published = await publishedVersions(
      uid,
      rows.map(({ target }) => target)
    );
    for (const { id, source, target } of rows) {
      const standIn = published.get(target);
      if (standIn !== undefined && !linked.has([source, uid, standIn].join()))
        found.set(id, standIn);
    }
  }
  return found;
}
