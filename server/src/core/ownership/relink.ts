import { batches, groupBy } from '../../common/collections';
import type { Owner } from '../../common/owner';
import { documentIdsOf } from '../../strapi/database/pages';
import { from, run } from '../../strapi/database/sql';
import { scopedType } from '../plan/registry';
import type { ScopedType } from '../plan/scoped-types';
import { declaredOwners, inBatches, ownerLink, type Version, versionsOf } from './versions';

/** The document that an entry's owner relation points to: a group or an entry of a scoped type. */
export interface Parent {
  /** Never empty. The versions whose ids the caller sent come first. */
  versions: ParentVersion[];
  /** The locale that was chosen, for entries that have none of their own. */
  locale?: string | null;
  /** Set if this is not a real parent but the group that an orphan stays in, without a link. */
  isLastGroup?: true;
}

type ParentVersion = Omit<Version, 'documentId'>;

/**
 * Makes a parent of a known group without reading it. If the group has been deleted, the foreign
 * key refuses the link to it.
 */
export const groupAsParent = ({ group, organization }: Owner): Parent => ({
  versions: [{ id: group as number, group, organization, locale: null, publishedAt: true }],
});

/** What is needed to link a row to its parent. */
export interface Linkable extends Pick<Version, 'id' | 'locale' | 'publishedAt'> {
  /** Whether the row's document has no draft, as when `db.query` created it as published. */
  draftless?: boolean;
}

interface StoredLink {
  id: number;
  source: number;
  target: number;
}

/**
 * Strapi links draft to draft and published to published, and a type without drafts to both. If
 * that would leave a document with no link, and so with no owning group, it links to the parent's
 * other status.
 */
function statusSets(type: ScopedType, version: Linkable, { versions }: Parent): ParentVersion[][] {
  if (!scopedType(type.parent)?.draftAndPublish) return [versions];
  const drafts = versions.filter(({ publishedAt }) => !publishedAt);
  const published = versions.filter(({ publishedAt }) => publishedAt);
  if (!type.draftAndPublish) return [drafts, published];
  if (!version.publishedAt) return [drafts.length > 0 ? drafts : published];
  return [published.length === 0 && version.draftless ? drafts : published];
}

/** A version links to one row of each set, in the version's locale if the parent has it. */
const versionSets = (type: ScopedType, version: Linkable, parent: Parent): ParentVersion[][] =>
  statusSets(type, version, parent).map((all) => {
    const same = all.filter(({ locale }) => locale === (version.locale ?? parent.locale));
    return same.length > 0 ? same : all;
  });

/**
 * A document without locales keeps linking to the same locale of its parent, unless the write chose
 * another.
 */
function asLinkables(versions: Version[], parent: Parent, links: StoredLink[]): Linkable[] {
  const linked = groupBy(links, ({ source }) => source);
  const draftsFirst = [...parent.versions].sort(
    (a, b) => Number(Boolean(a.publishedAt)) - Number(Boolean(b.publishedAt))
  );
  return [...groupBy(versions, ({ documentId }) => documentId).values()].flatMap((own) => {
    const targets = own.flatMap(({ id }) => linked.get(id) ?? []).map(({ target }) => target);
    const locale = parent.locale ?? draftsFirst.find(({ id }) => targets.includes(id))?.locale;
    const draftless = own.every(({ publishedAt }) => publishedAt);
    return own.map((row) => ({ ...row, locale: row.locale ?? locale ?? null, draftless }));
  });
}

/** Links each version to `parent`, unless one of `existing` already does. */
export async function addOwnerLinks(
  type: ScopedType,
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
      const [target] = candidates;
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

/** The versions of a document to link. `free` are those that link to no other parent. */
type Which = 'all' | 'free' | ((version: Version) => boolean);

/**
 * Points the owner relation of these documents to `parent`. Returns whether it removed a link that
 * pointed elsewhere.
 */
export async function relink(
  type: ScopedType,
  documentIds: readonly string[],
  parent: Parent | null,
  which: Which = 'all'
): Promise<boolean> {
  const { table, sourceColumn, targetColumn } = ownerLink(type);
  const versions = await versionsOf(type.uid, documentIds);
  const links = await inBatches<number, StoredLink>(
    versions.map(({ id }) => id),
    (batch) =>
      from(table)
        .select({ id: 'id', source: sourceColumn, target: targetColumn })
        .whereIn(sourceColumn, batch)
  );
  const isElsewhere = ({ target }: StoredLink): boolean =>
    !parent?.versions.some(({ id }) => id === target);
  const skipped = new Set(
    which === 'free'
      ? links.filter(isElsewhere).map(({ source }) => source)
      : versions.filter((version) => which !== 'all' && !which(version)).map(({ id }) => id)
  );
  const linkables = (parent ? asLinkables(versions, parent, links) : []).filter(
    ({ id }) => !skipped.has(id)
  );
  const fitting = new Map(
    linkables.map((version) => [version.id, versionSets(type, version, parent as Parent).flat()])
  );
  const stale = links.filter(
    ({ source, target }) =>
      !skipped.has(source) && !fitting.get(source)?.some(({ id }) => id === target)
  );
  for (const batch of batches(stale))
    await run(
      from(table)
        .whereIn(
          'id',
          batch.map(({ id }) => id)
        )
        .delete()
    );
  if (parent) await addOwnerLinks(type, linkables, parent, links);
  return stale.length > 0;
}

/** Makes a parent of these versions. The versions with the `ids` that a write sent come first. */
export function namedAmong(versions: ParentVersion[], ids: unknown[]): Parent {
  const named = versions.filter(({ id }) => ids.includes(id));
  return {
    versions: [...named, ...versions.filter((version) => !named.includes(version))],
    locale: named[0]?.locale,
  };
}

export async function findParent(
  type: ScopedType,
  documentId: string | undefined
): Promise<Parent | null> {
  const versions = documentId === undefined ? [] : await versionsOf(type.parent, [documentId]);
  return versions.length > 0 ? { versions } : null;
}

/** Links versions of these documents to the parent that decides each one's owning group. */
export async function linkToDecidingParent(
  type: ScopedType,
  documentIds: readonly string[],
  which: Which
): Promise<void> {
  const declared = (await declaredOwners(type, documentIds)).values();
  for (const [parent, same] of groupBy([...declared], (row) => row.parentDocumentId))
    await relink(type, documentIdsOf(same), await findParent(type, parent), which);
}
