import { batches, groupBy } from '../../common/collections';
import { from, run } from '../../strapi/database/sql';
import type { LibraryLink, StoredLink } from './library-links';

// These links are changed with SQL, because they belong to other organizations' entries, which must
// not appear to have been edited.

const byColumn = (libraryLinks: LibraryLink[]): StoredLink[][] => [
  ...groupBy(
    libraryLinks.flatMap(({ stored }) => stored ?? []),
    ({ link, column }) => `${link.table} ${column}`
  ).values(),
];

const idsOf = (stored: StoredLink[]): number[] => stored.map(({ row }) => row.id);

export async function removeLinks(libraryLinks: LibraryLink[]): Promise<void> {
  for (const same of byColumn(libraryLinks)) {
    const [{ link, column }] = same;
    for (const ids of batches(idsOf(same))) {
      const rows = from(link.table).whereIn('id', ids);
      await run(link.inColumn ? rows.update({ [column]: null }) : rows.delete());
    }
  }
}

/** Puts removed links back in their old positions, pointing at `libraryRowId`. */
export async function restoreLinks(
  libraryLinks: LibraryLink[],
  libraryRowId: number
): Promise<void> {
  for (const same of byColumn(libraryLinks)) {
    const [{ link, column }] = same;
    for (const batch of batches(same, 100)) {
      await run(
        link.inColumn
          ? from(link.table)
              .whereIn('id', idsOf(batch))
              .update({ [column]: libraryRowId })
          : from(link.table).insert(
              batch.map(({ row }) => ({ ...row, id: undefined, [column]: libraryRowId }))
            )
      );
    }
  }
}
