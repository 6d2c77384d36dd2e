import { groupBy, unique } from '../../../common/collections';
import { linksFrom, type StoredLink } from '../../../strapi/database/link-rows';
import { type Relation, relationsOf } from '../../../strapi/database/relations';
import { readValues } from '../../../strapi/database/table-rows';

/** The links of a relation, grouped by source row. Each list is in the relation's order. */
export async function listsOf(
  relation: Relation,
  sources: number[]
): Promise<Map<number, StoredLink[]>> {
  const links = await linksFrom(relation, sources);
  links.sort((a, b) => Number(a.order ?? 0) - Number(b.order ?? 0));
  return groupBy(links, ({ source }) => source);
}

/**
 * A component's values and links as text, to compare it with another component. `name` returns the
 * value that represents a link, or undefined to leave the link out.
 */
export async function contentOf(
  uid: string,
  id: number,
  name: (link: StoredLink, relation: Relation) => unknown
): Promise<string> {
  const content: unknown[] = [uid, await readValues(uid, [id])];
  for (const relation of relationsOf(uid)) {
    const names: string[] = [];
    for (const link of (await listsOf(relation, [id])).get(id) ?? []) {
      const named = await name(link, relation);
      if (named !== undefined) names.push(JSON.stringify(named));
    }
    // Duplicates changed the number and the order of nested components, so ignore both.
    content.push(unique(relation.components ? names.sort() : names).map((one) => JSON.parse(one)));
  }
  return JSON.stringify(content);
}
