import { createHash } from 'node:crypto';

import { internals } from './host';

/**
 * Each owned row carries its owner in two indexed columns, derived from its declared relation.
 * Strapi's metadata does not list them, so Strapi never returns, accepts, exports or drops them.
 */
export const GROUP_COLUMN = 'tenancy_group_id';
export const ORGANIZATION_COLUMN = 'tenancy_organization_id';

/** Index names are unique per schema and at most 63 characters long. */
const indexName = (table: string, columns: string[]): string =>
  `tenancy_${createHash('sha1')
    .update([table, ...columns].join())
    .digest('hex')
    .slice(0, 16)}_idx`;

const schemaBuilder = (): any => internals().db.getSchemaConnection();

export async function ensureIndexes(table: string, indexes: string[][]): Promise<void> {
  const existing: any[] = await internals().db.dialect.schemaInspector.getIndexes(table);
  for (const columns of indexes) {
    const name = indexName(table, columns);
    if (existing.some((index) => index.name === name)) continue;
    await schemaBuilder().alterTable(table, (alter: any) => alter.index(columns, name));
  }
}

export async function ensureOwnerColumns(table: string): Promise<void> {
  for (const column of [GROUP_COLUMN, ORGANIZATION_COLUMN]) {
    if (await schemaBuilder().hasColumn(table, column)) continue;
    await schemaBuilder().alterTable(table, (alter: any) => alter.integer(column));
  }
  await ensureIndexes(table, [
    [ORGANIZATION_COLUMN, 'id'],
    [GROUP_COLUMN, 'id'],
  ]);
}
