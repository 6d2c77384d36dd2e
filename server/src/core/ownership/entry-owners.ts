import type { Owner } from '../../common/owner';
import { idsByModel, keyOf, type RowKey } from '../../common/rows';
import { inList, runPrepared } from '../../strapi/database/prepared';
import { quote, tableOf } from '../../strapi/database/sql';
import { ownerSql } from './versions';

export type OwnedRow = RowKey & Owner & { documentId: string; publishedAt: unknown };

/** The owning groups of the rows that exist, by `keyOf`. A row of a shared type has none. */
export async function ownersOf(rows: RowKey[]): Promise<Map<string, OwnedRow>> {
  const found = new Map<string, OwnedRow>();
  for (const { uid, ids } of idsByModel(rows)) {
    const [owner, wanted] = [ownerSql(uid, 'v'), inList('v.id', ids.map(Number))];
    const sql = `select v.id, v.document_id as ${quote('documentId')}, v.published_at as ${quote('publishedAt')},
      ${owner.group} as ${quote('group')}, ${owner.organization} as organization
      from ${quote(tableOf(uid))} v where ${wanted.sql}`;
    for (const row of await runPrepared<OwnedRow>(sql, wanted.bindings))
      found.set(keyOf({ uid, id: row.id }), Object.assign(row, { uid }));
  }
  return found;
}

export const areApart = (
  one: Pick<Owner, 'organization'>,
  other: Pick<Owner, 'organization'>
): boolean =>
  one.organization !== null &&
  other.organization !== null &&
  one.organization !== other.organization;

/** Adds the owning group to each item's entry, and leaves out the items whose entry is gone. */
export async function withOwners<Item extends { entry: RowKey }>(
  items: Item[]
): Promise<Array<Item & { entry: OwnedRow }>> {
  const owners = await ownersOf(items.map(({ entry }) => entry));
  return items.flatMap((item) => {
    const entry = owners.get(keyOf(item.entry));
    return entry ? { ...item, entry } : [];
  });
}
