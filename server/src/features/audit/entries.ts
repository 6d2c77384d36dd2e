import { groupBy, unique } from '../../common/collections';
import { GROUP } from '../../common/uids';
import { finding } from '../../core/api/finding';
import { allCrossLinks } from '../../core/ownership/cross-links';
import { staleOwners } from '../../core/ownership/derive';
import { orphansAmong } from '../../core/ownership/orphans';
import { rowsOfType } from '../../core/ownership/repair';
import { ownerLink, ownerSql } from '../../core/ownership/versions';
import type { ScopedType } from '../../core/plan/scoped-types';
import { documentIdsOf, pagesOf } from '../../strapi/database/pages';
import { countOf, from, raw, run, tableOf } from '../../strapi/database/sql';
import type { Finding, LongWork } from '../../types/operations';
import { platformMedia } from '../media/ownership/platform-media';

interface Declared {
  documentId: string;
  /** The parent's owning group, or 0 if it has none. Null for a version without a parent. */
  group: number | null;
}

/** The groups that the versions of each document lead to. */
async function groupsOf(type: ScopedType, documentIds: string[]): Promise<Map<string, Declared[]>> {
  const { table, sourceColumn, targetColumn } = ownerLink(type);
  const group = `case when p.id is not null then coalesce(${ownerSql(type.parent, 'p').group}, 0) end`;
  const rows = await run<Declared[]>(
    from(`${tableOf(type.uid)} as v`)
      .leftJoin(`${table} as l`, `l.${sourceColumn}`, 'v.id')
      .leftJoin(`${tableOf(type.parent)} as p`, 'p.id', `l.${targetColumn}`)
      .distinct()
      .select({ documentId: 'v.document_id', group: raw(group) })
      .whereIn('v.document_id', documentIds)
  );
  return groupBy(rows, ({ documentId }) => documentId);
}

export async function entryFindings(
  type: ScopedType,
  onProgress: LongWork['onProgress']
): Promise<Finding[]> {
  const { uid, attribute } = type;
  const direct = type.parent === GROUP;
  const [ownerless, split, stale] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const total = await countOf(from(tableOf(uid)), 'document_id');
  let done = 0;
  for await (const page of pagesOf(rowsOfType(type, 'all'))) {
    const documentIds = documentIdsOf(page);
    for (const [documentId, declared] of await groupsOf(type, documentIds)) {
      const named = declared.filter(({ group }) => group !== null);
      if (named.length === 0) ownerless.add(documentId);
      // A published version has no link while its parent is only a draft, and that is no fault.
      else if ((direct ? declared : named).length > 1) split.add(documentId);
    }
    for (const orphan of (await orphansAmong(type, documentIds)).keys()) ownerless.delete(orphan);
    const loose = documentIds.filter((documentId) => ownerless.has(documentId));
    for (const documentId of await platformMedia(uid, loose)) ownerless.delete(documentId);
    for (const { documentId } of await staleOwners(type, documentIds)) stale.add(documentId);
    done = Math.min(done + documentIds.length, total);
    onProgress?.({ task: uid, done, total });
  }

  const destination = direct ? '--group <documentId>' : '--parent <documentId>';
  return [
    ...finding(
      'OWNERLESS_ENTRIES',
      uid,
      ownerless,
      `Entries of ${uid} have no "${attribute}", so no tenant can access them.`,
      `If they are all one customer’s, run "strapi-tenancy adopt ${uid} ${destination}". ` +
        `Otherwise run "strapi-tenancy move ${uid} <documentId> ${destination}" for each, or delete them.`
    ),
    ...finding(
      'SPLIT_OWNERSHIP',
      uid,
      split,
      `Versions or locales of one entry of ${uid} lead to different groups through "${attribute}". The oldest draft decides who can access all of them.`,
      `Choose the owner of each with "strapi-tenancy move ${uid} <documentId> ${destination}".`
    ),
    ...finding(
      'STALE_OWNER',
      uid,
      stale,
      `The indexed owner of entries of ${uid} is not what "${attribute}" says, so the wrong tenant may have access to them. Something wrote to the database past Strapi.`,
      'Run "strapi-tenancy repair".'
    ),
  ];
}

export async function linkFindings(): Promise<Finding[]> {
  const places = groupBy(
    await allCrossLinks(),
    (link) => `${link.contentType} ${link.attribute} ${link.target}`
  );
  return [...places.values()].flatMap((links) => {
    const { contentType, attribute, target } = links[0];
    return finding(
      'LINK_ACROSS_ORGANIZATIONS',
      contentType,
      unique(links.map((link) => `${link.documentId} -> ${link.targetDocumentId}`)),
      `"${attribute}" of ${contentType} links to entries of ${target} in another organization.`,
      'Remove each link, or bring both ends into one organization with "strapi-tenancy move".'
    );
  });
}
