import { groupBy } from '../../../common/collections';
import { scopedType, scopedTypes } from '../../../core/plan/registry';
import { insertLinks, type StoredLink } from '../../../strapi/database/link-rows';
import { ORGANIZATION_COLUMN } from '../../../strapi/database/owner-columns';
import { componentRelationsOf, type Relation } from '../../../strapi/database/relations';
import { from, raw, run, tableOf } from '../../../strapi/database/sql';
import { allModels, isComponent } from '../../../strapi/host/host';
import { RANDOM_ENDS } from '../archive/format';
import { allIds } from '../reader/lookups';
import { contentOf, listsOf } from './rows';

// After a schema change, Strapi deleted the component links that had no type, and left the
// component rows behind. Nothing records which entries they belonged to. But a copy keeps the
// timestamps of its template's entries. So if neither was edited since, the template shows which
// components the copy had.

/** An entry's row or a component in a template, followed by the same one in each of its copies. */
interface Twins {
  uid: string;
  rows: Array<{ id: number; organization: number }>;
}

/**
 * A place where the template has a component and a copy has none. The component that is found for
 * it is added to `twins`.
 */
interface Gap {
  relation: Relation;
  link: StoredLink;
  organization: number;
  twins: Twins;
}

/** For each component type, the ids of the rows that nothing links to, oldest first. */
async function detachedRows(): Promise<Map<string, Set<number>>> {
  const found = new Map<string, Set<number>>();
  for (const uid of allModels().filter(isComponent)) found.set(uid, new Set(await allIds(uid)));
  for (const [relation] of allModels().map(componentRelationsOf)) {
    if (!relation) continue;
    const links = from(relation.table).select({
      id: relation.targetColumn,
      type: 'component_type',
    });
    for (const { id, type } of await run<Array<{ id: number; type: string }>>(links))
      found.get(type)?.delete(id);
  }
  return found;
}

async function twinEntries(uid: string): Promise<Twins[]> {
  const copied = from(tableOf(uid))
    .select('created_at')
    .groupBy('created_at')
    .havingRaw('count(distinct ??) > 1', [ORGANIZATION_COLUMN]);
  const rows = await run<Twins['rows']>(
    from(tableOf(uid))
      .select('id', { organization: ORGANIZATION_COLUMN })
      .select('created_at', 'updated_at', 'published_at', 'locale')
      .whereIn('created_at', copied)
      .orderBy('id')
  );
  const groups = groupBy(rows, (row) => JSON.stringify({ ...row, id: 0, organization: 0 }));
  // Entries that were made in the same millisecond cannot be told apart.
  return [...groups.values()]
    .filter((same) => new Set(same.map((row) => row.organization)).size === same.length)
    .map((same) => ({ uid, rows: same }));
}

/**
 * A text that is equal for a component and its copy. Links into the organization `own` are
 * described as if they led into the organization `to`.
 */
async function likeness(uid: string, id: number, own?: number, to?: number): Promise<string> {
  const content = await contentOf(uid, id, async ({ type, target }, { components }) => {
    if (components) return undefined;
    const row = await run<{ organization: number | null } | undefined>(
      from(tableOf(type))
        .first('created_at', 'locale', raw('published_at is null as draft'))
        .select({ organization: scopedType(type) ? ORGANIZATION_COLUMN : raw('null') })
        .where({ id: target })
    );
    return [type, row && row.organization === own ? { ...row, organization: to } : row];
  });
  return content.replace(RANDOM_ENDS, '');
}

/**
 * Finds the twins one nesting level down, and the gaps at that level. Each gap comes with the
 * `likeness` of the component that belongs there.
 */
async function levelBelow(level: Twins[]): Promise<{ below: Twins[]; gaps: Array<[string, Gap]> }> {
  const [below, gaps]: [Twins[], Array<[string, Gap]>] = [[], []];
  for (const { uid, rows } of level.filter((twins) => twins.rows.length > 1)) {
    const [original] = rows;
    for (const relation of componentRelationsOf(uid)) {
      const lists = await listsOf(
        relation,
        rows.map(({ id }) => id)
      );
      for (const [at, link] of (lists.get(original.id) ?? []).entries()) {
        if (!isComponent(link.type)) continue;
        const twins: Twins = { uid: link.type, rows: [] };
        below.push(twins);
        for (const { id, organization } of rows) {
          const own = lists.get(id)?.[at];
          if (own?.type === link.type) twins.rows.push({ id: own.target, organization });
          if (lists.has(id) || !relation.target) continue;
          const like = await likeness(link.type, link.target, original.organization, organization);
          gaps.push([like, { relation, link: { ...link, source: id }, organization, twins }]);
        }
      }
    }
  }
  return { below, gaps };
}

/**
 * Decides whether detached rows can be assigned to gaps in order. The affected versions made one
 * copy at a time, so an earlier copy has the earlier rows. If there are more rows than gaps, the
 * order says nothing, so the rows are used only if they are all identical, including their files.
 */
async function canFill(uid: string, rows: number[], gaps: number): Promise<boolean> {
  if (rows.length <= gaps) return rows.length === gaps;
  const contents = new Set<string>();
  for (const id of rows) contents.add(await contentOf(uid, id, ({ target }) => target));
  return contents.size === 1;
}

/** Links detached components to the copies that lost them. It deletes none. */
export async function reattachComponents(): Promise<{ attached: number; left: number }> {
  const detached = await detachedRows();
  const total = [...detached.values()].reduce((sum, ids) => sum + ids.size, 0);
  let [attached, level]: [number, Twins[]] = [0, []];
  for (const { uid } of total > 0 ? scopedTypes() : [])
    if (componentRelationsOf(uid).length > 0) level = level.concat(await twinEntries(uid));

  const alike = new Map<string, Map<string, number[]>>();
  async function candidates(uid: string, like: string): Promise<number[]> {
    if (!alike.has(uid)) {
      const likenesses = new Map<number, string>();
      for (const id of detached.get(uid) ?? []) likenesses.set(id, await likeness(uid, id));
      alike.set(
        uid,
        groupBy(likenesses.keys(), (id) => likenesses.get(id) as string)
      );
    }
    return alike.get(uid)?.get(like) ?? [];
  }

  while (level.length > 0) {
    const { below, gaps } = await levelBelow(level);
    for (const [like, same] of groupBy(gaps, ([key]) => key)) {
      const places = same.map(([, gap]) => gap).sort((a, b) => a.organization - b.organization);
      const rows = await candidates(places[0].link.type, like);
      if (!(await canFill(places[0].link.type, rows, places.length))) continue;
      for (const { relation, link, organization, twins } of places) {
        const target = rows.shift() as number;
        await insertLinks(relation, [{ ...link, target }]);
        twins.rows.push({ id: target, organization });
        attached += 1;
      }
    }
    level = below;
  }
  return { attached, left: total - attached };
}
