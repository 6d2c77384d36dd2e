import { batches, groupBy } from '../../common/collections';
import { type Owner, sameOwner } from '../../common/owner';
import { internals } from '../host/host';
import { indexName } from './indexes';
import { dialect, from, raw, run } from './sql';

/**
 * Each scoped row stores its owning group and its organization in two indexed columns, which are
 * derived from its declared relation. Strapi's metadata does not list them, so Strapi never
 * returns, accepts, exports or drops them.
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

/** Updates PostgreSQL's planner statistics. Call it after many rows have changed at once. */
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

export interface NewOwner {
  id: number;
  to: Owner;
}

const idsOf = (rows: NewOwner[]): number[] => rows.map(({ id }) => id);

function valueOf(rows: NewOwner[], key: keyof Owner): unknown {
  const values = groupBy(rows, ({ to }) => to[key]);
  if (values.size === 1) return rows[0].to[key];
  const cases = [...values].map(
    ([value, same]) => `when id in (${idsOf(same).join()}) then ${value}`
  );
  return raw(`case ${cases.join(' ')} end`);
}

export async function writeOwners(table: string, rows: NewOwner[]): Promise<void> {
  if (dialect() === 'postgres' && rows.some(({ to }) => !sameOwner(to, rows[0].to))) {
    const lists = [
      idsOf(rows),
      rows.map(({ to }) => to.group),
      rows.map(({ to }) => to.organization),
    ];
    const sql =
      'update ?? as t set ?? = u.g, ?? = u.o from unnest(?::int[], ?::int[], ?::int[]) as u (id, g, o) where t.id = u.id';
    await run(raw(sql, [table, GROUP_COLUMN, ORGANIZATION_COLUMN, ...lists]));
    return;
  }
  for (const batch of batches(rows)) {
    await run(
      from(table)
        .whereIn('id', idsOf(batch))
        .update({
          [GROUP_COLUMN]: valueOf(batch, 'group'),
          [ORGANIZATION_COLUMN]: valueOf(batch, 'organization'),
        })
    );
  }
}
