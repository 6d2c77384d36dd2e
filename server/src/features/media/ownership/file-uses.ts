import { batches, unique } from '../../../common/collections';
import { idsByModel, keyOf, type RowKey } from '../../../common/rows';
import { FILE } from '../../../common/uids';
import { withOwners } from '../../../core/ownership/entry-owners';
import { inBatches } from '../../../core/ownership/versions';
import { stepSql } from '../../../core/plan/tenant-links';
import { type Link, linkOf } from '../../../strapi/database/links';
import { partsOf, placeOf, withEntries } from '../../../strapi/database/parts';
import { from, isAmong, quote } from '../../../strapi/database/sql';
import { selectEach } from '../../../strapi/database/unions';
import { type FileUse, textUsesBy, textUsesOf } from '../texts/text-uses';
import { fileLinks, fileLinksOf } from '../urls/file-fields';

// This file defines which entries use which files, for reading, moving, exporting and purging. An
// entry or one of its components uses a file through a media field, a relation or a URL in a text.

export type { FileUse };

interface Search {
  link: Link;
  ids: number[];
}

async function linkUses(
  searches: Search[],
  end: 'sourceColumn' | 'targetColumn'
): Promise<FileUse[]> {
  const rows = await selectEach<Search, { source_id: number; file_id: number }>(
    searches,
    ({ link, ids }) =>
      `${quote(`l.${link.sourceColumn}`)} as source_id, ${quote(`l.${link.targetColumn}`)} as file_id
      from ${quote(link.table)} l where ${stepSql({ link, target: FILE })} and ${isAmong(`l.${link[end]}`, ids)}`
  );
  const sources = rows.map(([{ link }, row]) => ({ uid: link.uid, id: row.source_id }));
  const parts = await withEntries(sources);
  return withOwners(
    rows.flatMap(([{ link }, { file_id: file }], index) => {
      const part = parts.get(keyOf(sources[index]));
      return part ? { file, ...placeOf(part, link.attribute) } : [];
    })
  );
}

export async function usesBy(entries: RowKey[]): Promise<FileUse[]> {
  const parts = await partsOf(entries, (uid) => fileLinksOf(uid).length > 0);
  const searches = idsByModel(parts).flatMap(({ uid, ids }) =>
    fileLinksOf(uid).map((link) => ({ link, ids }))
  );
  return [...(await linkUses(searches, 'sourceColumn')), ...(await textUsesBy(entries))];
}

/**
 * Returns the links that may lead to these files. All media fields share one table, so one query
 * shows which of them do.
 */
async function linksTo(files: number[]): Promise<Link[]> {
  const { table, sourceColumn, typeColumn } = linkOf(FILE, 'related');
  const fields = await inBatches<number, { uid: string; field: string }>(files, (batch) =>
    from(table).distinct(`${typeColumn} as uid`, 'field').whereIn(sourceColumn, batch)
  );
  const inUse = new Set(fields.map(({ uid, field }) => `${uid} ${field}`));
  return fileLinks().filter(
    (link) => link.table !== table || inUse.has(`${link.uid} ${link.attribute}`)
  );
}

/** Finds the uses of these files. Call it only if the option `media` is on. */
export async function usesOf(files: number[]): Promise<FileUse[]> {
  const found: FileUse[][] = [];
  for (const ids of batches(unique(files))) {
    const searches = (await linksTo(ids)).map((link) => ({ link, ids }));
    found.push(await linkUses(searches, 'targetColumn'), await textUsesOf(ids));
  }
  return found.flat();
}
