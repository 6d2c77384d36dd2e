import { batches, groupBy } from '../../common/collections';
import { allModels, internals } from '../host/host';
import { insertLinks, linksFrom, readLinks, type StoredLink } from './link-rows';
import { componentRelationsOf, type Relation } from './relations';
import { from, run } from './sql';

// Versions up to 0.2.0 imported the links of component fields without `component_type`. Saving the
// entry then added a second link to each component, with the newer position. The older link is "set
// aside": it gets another `field`, so that Strapi neither reads nor deletes it before the repair
// has used it.

const ASIDE = '#';

const pairOf = ({ source, target }: StoredLink): string => `${source} ${target}`;

/** The new `field` includes the link's id, or the unique index would refuse a second such link. */
const setAside = ({ table, attribute, target }: Relation, id: number): Promise<void> =>
  run(
    from(table)
      .where({ id })
      .update({ field: [ASIDE, attribute, ASIDE, id].join(''), component_type: target })
  );

/**
 * Inserts a component field's links. Of several links to one component, all but the last are set
 * aside.
 */
export async function insertComponentLinks(relation: Relation, links: StoredLink[]): Promise<void> {
  for (let rest = links; rest.length > 0;) {
    const byPair = groupBy(rest, pairOf);
    const sources = rest.map(({ source }) => source);
    for (const stored of await linksFrom(relation, sources))
      if (byPair.has(pairOf(stored))) await setAside(relation, stored.id);
    await insertLinks(
      relation,
      [...byPair.values()].map(([first]) => first)
    );
    rest = [...byPair.values()].flatMap((same) => same.slice(1));
  }
}

/** The links that start at these rows and were set aside. */
export async function linksAside(relation: Relation, sources: number[]): Promise<StoredLink[]> {
  const found = await readLinks({ ...relation, where: {}, fieldColumn: 'field' }, (query) =>
    query.whereIn(relation.sourceColumn, sources).where('field', 'like', `${ASIDE}%`)
  );
  return found.filter(({ field }) => field?.split(ASIDE)[1] === relation.attribute);
}

export async function deleteLinksAside(
  { table, sourceColumn }: Relation,
  sources: number[]
): Promise<void> {
  await run(
    from(table).whereIn(sourceColumn, sources).where('field', 'like', `${ASIDE}%`).delete()
  );
}

/**
 * The component fields that have links without a type. This runs before the schema sync, so a table
 * may not exist yet, and a migration may be about to rename a field that `lastTypes` still has.
 */
export async function untypedRelations(lastTypes: any = {}): Promise<Relation[]> {
  const tables = new Set(await internals().db.dialect.schemaInspector.getTables());
  const found: Relation[] = [];
  for (const uid of allModels()) {
    const relations = componentRelationsOf(uid);
    const [some] = relations;
    if (!tables.has(some?.table)) continue;
    const untyped = from(some.table).whereNull('component_type').distinct().pluck('field');
    for (const field of await run<string[]>(untyped)) {
      const target =
        relations.find(({ attribute }) => attribute === field)?.target ??
        lastTypes[uid]?.attributes?.[field]?.component;
      if (target) found.push({ ...some, attribute: field, target, where: { field } });
    }
  }
  return found;
}

/**
 * Sets `component_type` on each link of a component field. Safe to repeat after an interruption.
 */
export async function typeLinks(relation: Relation): Promise<void> {
  const { table, sourceColumn, where, target } = relation;
  const untyped = (): ReturnType<typeof from> =>
    from(table).where(where).whereNull('component_type');
  for (const sources of batches(await run<number[]>(untyped().distinct().pluck(sourceColumn)))) {
    for (const same of groupBy(await linksFrom(relation, sources), pairOf).values())
      for (const { id } of same.slice(0, -1)) await setAside(relation, id);
    await run(untyped().whereIn(sourceColumn, sources).update({ component_type: target }));
  }
}
