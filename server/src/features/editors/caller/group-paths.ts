import { groupBy } from '../../../common/collections';
import { MAX_TREE_DEPTH } from '../../../common/limits';
import { GROUP } from '../../../common/uids';
import { linkOf } from '../../../strapi/database/links';
import { inList, runPrepared } from '../../../strapi/database/prepared';
import { quote, tableOf } from '../../../strapi/database/sql';
import type { Named, NamedGroup } from '../../../types/editor';

function quotedLink(attribute: string): string[] {
  const { table, sourceColumn, targetColumn } = linkOf(GROUP, attribute);
  return [table, sourceColumn, targetColumn].map(quote);
}

type Line = Named & { origin: number; namesake: number | null };

/** These groups, and the ancestors of each that has a namesake in its organization, roots first. */
function linesOf(ids: number[]): Promise<Line[]> {
  const groups = quote(tableOf(GROUP));
  const [owners, group, organization] = quotedLink('organization');
  const [parents, child, parent] = quotedLink('parent');
  const wanted = inList('g.id', ids);
  return runPrepared(
    `with recursive lineage (origin, id, distance, namesake) as (
      select g.id, g.id, 0, (
        select n.id from ${owners} o join ${owners} s on s.${organization} = o.${organization}
        join ${groups} n on n.id = s.${group}
        where o.${group} = g.id and n.name = g.name and n.id <> g.id limit 1
      ) from ${groups} g where ${wanted.sql}
      union all
      select l.origin, p.${parent}, l.distance + 1, l.namesake
      from lineage l join ${parents} p on p.${child} = l.id
      where l.namesake is not null and l.distance < ${MAX_TREE_DEPTH}
    ) select l.origin, l.namesake, g.document_id as ${quote('documentId')}, g.name
    from lineage l join ${groups} g on g.id = l.id order by l.distance desc`,
    wanted.bindings
  );
}

/**
 * Names these groups, by id, without asking who may see them. A group whose name alone would be
 * ambiguous also gets its path.
 */
export async function namedGroups(ids: number[]): Promise<Map<unknown, NamedGroup>> {
  const lines = groupBy(ids.length > 0 ? await linesOf(ids) : [], ({ origin }) => Number(origin));
  return new Map(
    [...lines].map(([id, line]) => {
      const { documentId, name, namesake } = line[line.length - 1];
      const path = line.map((row) => row.name).join(' › ');
      return [id, { documentId, name, ...(namesake !== null && { path }) }];
    })
  );
}
