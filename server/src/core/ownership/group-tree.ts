import { MAX_TREE_DEPTH } from '../../common/limits';
import { GROUP } from '../../common/uids';
import { type Link, linkOf } from '../../strapi/database/links';
import { from, type Query, quote, run, selectRows } from '../../strapi/database/sql';

export async function rootGroupIds(organization: number): Promise<number[]> {
  const own = linkOf(GROUP, 'organization');
  const parent = linkOf(GROUP, 'parent');
  return run(
    from(`${own.table} as o`)
      .leftJoin(`${parent.table} as p`, `p.${parent.sourceColumn}`, `o.${own.sourceColumn}`)
      .where(`o.${own.targetColumn}`, organization)
      .whereNull('p.id')
      .pluck(`o.${own.sourceColumn}`)
  );
}

interface Relative {
  id: number;
  /** 1 for a parent or a child. */
  distance: number;
}

/** Walks the group tree. It stops one step past the depth limit, so it also ends on a cycle. */
async function walk(link: Link, start: number): Promise<Relative[]> {
  const [table, source, target] = [link.table, link.sourceColumn, link.targetColumn].map(quote);
  const rows = await selectRows<{ id: number; distance: number }>(
    `with recursive walk (id, distance) as (
      select ${target}, 1 from ${table} where ${source} = ?
      union
      select l.${target}, w.distance + 1 from walk w join ${table} l on l.${source} = w.id
      where w.distance <= ${MAX_TREE_DEPTH}
    ) select id, distance from walk order by distance`,
    [start]
  );
  return rows.map(({ id, distance }) => ({ id: Number(id), distance: Number(distance) }));
}

/** The ancestors of a group, nearest first. */
export const ancestorsOf = (group: number): Promise<Relative[]> =>
  walk(linkOf(GROUP, 'parent'), group);

export const descendantsOf = (group: number): Promise<Relative[]> =>
  walk(linkOf(GROUP, 'children'), group);

/** A subquery for the ids of an organization's groups. */
export function groupIdsIn(organization: number): Query {
  const { table, sourceColumn, targetColumn } = linkOf(GROUP, 'organization');
  return from(table).select(sourceColumn).where(targetColumn, organization);
}
