import { ACCOUNT_KINDS, accountKinds, GROUP } from '../../common/uids';
import { currentAccess } from '../../core/context/current-access';
import { currentScope } from '../../core/context/scope';
import { ruleSql } from '../../core/policy/clauses';
import { ruleFor } from '../../core/policy/rule';
import { linkOf } from '../../strapi/database/links';
import { from, type Query, run, tableOf } from '../../strapi/database/sql';

// These counts use plain SQL, because Strapi's queries have no GROUP BY. Each is limited to the
// groups that the caller can read.

const own = (): ReturnType<typeof linkOf> => linkOf(GROUP, 'organization');

export const organizationColumn = (): string => `o.${own().targetColumn}`;

/**
 * Returns a factory of queries on the caller's groups in these organizations, under the alias `g`.
 */
export async function accessibleGroups(organizations: number[]): Promise<() => Query> {
  const rule = ruleSql(ruleFor(GROUP, currentScope(), await currentAccess(), 'read'), 'g');
  return () =>
    from(`${tableOf(GROUP)} as g`)
      .join(`${own().table} as o`, `o.${own().sourceColumn}`, 'g.id')
      .whereIn(organizationColumn(), organizations)
      .whereRaw(`(${rule})`);
}

/** The number of different values of `counted` for each value of `key`. */
export async function countBy(
  query: Query,
  key: string,
  counted: string
): Promise<Map<number, number>> {
  const rows = await run<Array<{ id: number; total: number | string }>>(
    query.select({ id: key }).countDistinct({ total: counted }).groupBy(key)
  );
  return new Map(rows.map(({ id, total }) => [id, Number(total)]));
}

/**
 * Counts accounts of both kinds for each value of `key`. An account in several groups counts once.
 */
export async function countMembersBy(
  groups: () => Query,
  key: string
): Promise<Map<number, number>> {
  const totals = new Map<number, number>();
  for (const kind of accountKinds) {
    const { table, sourceColumn, targetColumn } = linkOf(GROUP, ACCOUNT_KINDS[kind].attribute);
    const listed = groups().join(`${table} as m`, `m.${sourceColumn}`, 'g.id');
    for (const [id, count] of await countBy(listed, key, `m.${targetColumn}`))
      totals.set(id, (totals.get(id) ?? 0) + count);
  }
  return totals;
}
