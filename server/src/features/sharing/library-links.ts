import { batches } from '../../common/collections';
import { keyOf, type RowKey } from '../../common/rows';
import { type OwnedRow, ownersOf } from '../../core/ownership/entry-owners';
import { type Step, stepSql, tenantLinks, tenantLinksOf } from '../../core/plan/tenant-links';
import type { Link } from '../../strapi/database/links';
import { placeOf, withEntries } from '../../strapi/database/parts';
import { from, run } from '../../strapi/database/sql';
import { extensionPoint } from '../../strapi/host/extension-point';
import { schemaOf } from '../../strapi/host/host';
import { leadsFromLibrary, leadsToLibrary } from './linkable';

/** Another organization's use of a library's row. */
export interface LibraryLink {
  /** The id of the library's row. */
  libraryRowId: number;
  entry: OwnedRow;
  attribute: string;
  /** Where the link is stored. Undefined if the use is a file's URL in a text. */
  stored?: StoredLink;
}

export interface StoredLink {
  link: Link;
  row: Record<string, unknown> & { id: number };
  /** The column that names the library's row. */
  column: string;
}

/** Lets a feature add uses of library entries that are not relations, such as URLs in texts. */
export const otherLibraryUses = extensionPoint<{
  find(uid: string, ids: number[]): Promise<LibraryLink[]>;
  end(libraryLinks: LibraryLink[]): Promise<void>;
}>();

type Found = StoredLink & { linkingRow: RowKey };

async function storedAt(step: Step, end: 'source' | 'target', ids: number[]): Promise<Found[]> {
  const { link, target } = step;
  const [column, uid, other] =
    end === 'target'
      ? [link.targetColumn, link.uid, link.sourceColumn]
      : [link.sourceColumn, target, link.targetColumn];
  const rows = await run<Array<StoredLink['row']>>(
    from(`${link.table} as l`)
      .select(link.inColumn ? ['l.id', `l.${column}`] : 'l.*')
      .whereRaw(stepSql(step))
      .whereIn(`l.${column}`, ids)
  );
  return rows.map((row) => ({ link, row, column, linkingRow: { uid, id: Number(row[other]) } }));
}

async function linksTo(uid: string, ids: number[]): Promise<LibraryLink[]> {
  const isDeclared = ({ link }: Step): boolean => !link.inverse;
  const found: Found[][] = [];
  for (const step of tenantLinks().filter(isDeclared))
    if (step.target === uid && leadsToLibrary(step))
      found.push(await storedAt(step, 'target', ids));
  for (const step of tenantLinksOf(uid).filter(isDeclared))
    if (leadsFromLibrary(step.link)) found.push(await storedAt(step, 'source', ids));

  const parts = await withEntries(found.flat().map(({ linkingRow }) => linkingRow));
  const owners = await ownersOf([...parts.values()].map(({ entry }) => entry));
  return found.flat().flatMap(({ linkingRow, ...stored }) => {
    const part = parts.get(keyOf(linkingRow));
    const entry = part && owners.get(keyOf(part.entry));
    if (!entry) return [];
    const { link, row, column } = stored;
    const own = column === link.targetColumn ? link.attribute : otherSideOf(link);
    return {
      libraryRowId: Number(row[column]),
      entry,
      attribute: placeOf(part, own).attribute,
      stored,
    };
  });
}

const otherSideOf = ({ uid, attribute }: Link): string =>
  schemaOf(uid)?.attributes[attribute].inversedBy ?? attribute;

/** Other organizations' links to `ids`, which are rows of the organization `library`. Unscoped. */
export async function linksToLibraryRows(
  uid: string,
  ids: number[],
  library: number
): Promise<LibraryLink[]> {
  const found: LibraryLink[][] = [];
  for (const batch of batches(ids)) {
    found.push(await linksTo(uid, batch));
    for (const { find } of otherLibraryUses.all()) found.push(await find(uid, batch));
  }
  return found.flat().filter(({ entry }) => ![null, library].includes(entry.organization));
}
