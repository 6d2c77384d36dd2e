import { batches, groupBy } from '../../../common/collections';
import { keyOf, rowKeys } from '../../../common/rows';
import { ownersOf, withOwners } from '../../../core/ownership/entry-owners';
import { scopedType } from '../../../core/plan/registry';
import { withEntries } from '../../../strapi/database/parts';
import { type Relation, relationsOf } from '../../../strapi/database/relations';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { schemaOf } from '../../../strapi/host/host';

// Strapi finds a component's entry by the type stored in its link. Where the type was missing,
// Strapi assumed an entry without Draft & Publish, and linked the component's relations to both the
// draft and the published version of their targets.

interface Row {
  id: number;
  source: number;
  target: number;
  documentId: string;
  locale: string | null;
  publishedAt: unknown;
}

/** Finds the links from these components that lead to both versions of the same entry. */
async function linksToBoth(relation: Relation, target: string, ids: number[]): Promise<Row[]> {
  const { table, sourceColumn, targetColumn } = relation;
  const rows = await run<Row[]>(
    from(`${table} as l`)
      .join(`${tableOf(target)} as t`, 't.id', `l.${targetColumn}`)
      .select({ id: 'l.id', source: `l.${sourceColumn}`, target: 't.id', locale: 't.locale' })
      .select({ documentId: 't.document_id', publishedAt: 't.published_at' })
      .whereIn(`l.${sourceColumn}`, ids)
  );
  const versions = groupBy(rows, (row) => `${row.source} ${row.documentId} ${row.locale}`);
  return [...versions.values()]
    .filter((same) => new Set(same.map(({ publishedAt }) => publishedAt === null)).size > 1)
    .flat();
}

/**
 * Where a component links to both the draft and the published version of an entry, keeps only the
 * link that Strapi would normally have made.
 */
export async function deleteCrossedLinks(uid: string, ids: number[]): Promise<void> {
  for (const relation of relationsOf(uid)) {
    const { target, inColumn } = relation;
    if (!target || inColumn || !schemaOf(target)?.options?.draftAndPublish) continue;
    const links = await linksToBoth(relation, target, ids);
    const parts = await withEntries(links.map(({ source }) => ({ uid, id: source })));
    const withEntry = links.flatMap((link) => {
      const entry = parts.get(keyOf({ uid, id: link.source }))?.entry;
      return entry && scopedType(entry.uid)?.draftAndPublish ? { ...link, entry } : [];
    });
    const targets = await ownersOf(
      rowKeys(
        target,
        withEntry.map((link) => link.target)
      )
    );

    const crossed = (await withOwners(withEntry)).filter(({ entry, target: id, publishedAt }) => {
      // Even a draft links to the published version if the target is a library entry.
      const owner = targets.get(keyOf({ uid: target, id }))?.organization ?? entry.organization;
      const wantsDraft = entry.publishedAt === null && owner === entry.organization;
      return wantsDraft !== (publishedAt === null);
    });
    for (const batch of batches(crossed.map(({ id }) => id)))
      await run(from(relation.table).whereIn('id', batch).delete());
  }
}
