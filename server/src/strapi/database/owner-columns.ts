import { internals } from '../app/host';
import { indexName } from './indexes';
import { dialect, raw, run } from './sql';

/**
 * Each owned row carries its owner in two indexed columns, derived from its declared relation.
 * Strapi's metadata does not list them, so Strapi never returns, accepts, exports or drops them.
 */
export const GROUP_COLUMN = 'tenancy_group_id';
export const ORGANIZATION_COLUMN = 'tenancy_organization_id';

const schemaBuilder = (): any => internals().db.getSchemaConnection();

/**
 * Tells PostgreSQL that a group implies its organization. It would otherwise multiply the two
 * conditions' selectivities, expect a handful of rows, and sort a tenant's rows for every page.
 */
async function ensureStatistics(table: string): Promise<void> {
  if (dialect() !== 'postgres') return;
  const name = indexName({ table, columns: ['statistics'] });
  await run(
    raw('create statistics if not exists ?? (dependencies) on ??, ?? from ??', [
      name,
      GROUP_COLUMN,
      ORGANIZATION_COLUMN,
      table,
    ])
  );
}

/** After the owners of many rows were derived at once, so that the planner knows of them. */
export async function refreshStatistics(table: string): Promise<void> {
  if (dialect() === 'postgres') await run(raw('analyze ??', [table]));
}

export async function ensureOwnerColumns(table: string): Promise<void> {
  for (const column of [GROUP_COLUMN, ORGANIZATION_COLUMN]) {
    if (await schemaBuilder().hasColumn(table, column)) continue;
    await schemaBuilder().alterTable(table, (alter: any) => alter.integer(column));
  }
  await ensureStatistics(table);
}
