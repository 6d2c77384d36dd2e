import { batches, groupBy } from '../../domain/collections';
import type { OwnedType } from '../../domain/owned-types';
import type { Owner } from '../../domain/reach';
import { from, run } from '../../platform/sql';
import { ownedType } from '../registry';
import { inBatches, ownerLink, type Version, versionsOf } from './versions';

/** The document that an entry's owner relation points to: a group or an owned entry. */
export interface Parent {
  /** Never empty. Versions that the caller named come first. */
  versions: ParentVersion[];
}

type ParentVersion = Omit<Version, 'documentId'>;

/** A group that is known already, without reading it again. Its foreign key catches a deletion. */
export const groupAsParent = ({ group, organization }: Owner): Parent => ({
  versions: [{ id: group as number, group, organization, locale: null, publishedAt: true }],
});

/** All that linking needs to know of a row. */
export type Linkable = Pick<Version, 'id' | 'locale' | 'publishedAt'>;

interface StoredLink {
  id: number;
  source: number;
  target: number;
}

/** Strapi links draft to draft and published to published, and a type without drafts to both. */
function versionSets(type: OwnedType, version: Linkable, { versions }: Parent): ParentVersion[][] {
  if (!ownedType(type.parent)?.draftAndPublish) return [versions];
  const drafts = versions.filter(({ publishedAt }) => !publishedAt);
  const published = versions.filter(({ publishedAt }) => publishedAt);
  if (!type.draftAndPublish) return [drafts, published];
  return [version.publishedAt ? published : drafts];
}

/** Links each version to `parent`, unless one of `existing` already does. */
export async function addOwnerLinks(
  type: OwnedType,
  versions: Linkable[],
  parent: Parent,
  existing: StoredLink[] = []
): Promise<void> {
  const { table, sourceColumn, targetColumn, targetOrderColumn } = ownerLink(type);
  const linked = groupBy(existing, ({ source }) => source);
  const rows: Array<Record<string, number>> = versions.flatMap((version) =>
    versionSets(type, version, parent).flatMap((candidates) => {
      const isLinked = candidates.some(({ id }) =>
        linked.get(version.id)?.some(({ target }) => target === id)
      );
      const target = candidates.find(({ locale }) => locale === version.locale) ?? candidates[0];
      return isLinked || !target ? [] : [{ [sourceColumn]: version.id, [targetColumn]: target.id }];
    })
  );

  if (targetOrderColumn) {
    for (const [target, same] of groupBy(rows, (row) => row[targetColumn])) {
      const query = from(table).where(targetColumn, target).max({ last: targetOrderColumn });
      const [{ last }] = await run<Array<{ last: number | null }>>(query);
      same.forEach((row, index) => (row[targetOrderColumn] = (last ?? 0) + index + 1));
    }
  }
  for (const batch of batches(rows, 250)) await run(from(table).insert(batch));
}

/** Points the owner relation of every version and locale of these documents to `parent`. */
export async function relink(
  type: OwnedType,
  documentIds: readonly string[],
  parent: Parent | null
): Promise<void> {
  const { table, sourceColumn, targetColumn } = ownerLink(type);
  const versions = await versionsOf(type.uid, documentIds);
  const links = await inBatches<number, StoredLink>(
    versions.map(({ id }) => id),
    (batch) =>
      from(table)
        .select({ id: 'id', source: sourceColumn, target: targetColumn })
        .whereIn(sourceColumn, batch)
  );
  const stale = links.filter(({ target }) => !parent?.versions.some(({ id }) => id === target));
  for (const batch of batches(stale))
    await run(
      from(table)
        .whereIn(
          'id',
          batch.map(({ id }) => id)
        )
        .delete()
    );
  if (parent) await addOwnerLinks(type, versions, parent, links);
}

export async function findParent(
  type: OwnedType,
  documentId: string | undefined
): Promise<Parent | null> {
  const versions = documentId === undefined ? [] : await versionsOf(type.parent, [documentId]);
  return versions.length > 0 ? { versions } : null;
}
