import { isDeepStrictEqual } from 'node:util';

import { groupBy, unique } from '../../../rules/collections';
import { idsByModel, rowKeys } from '../../../rules/rows';
import { isComponent } from '../../../strapi/app/host';
import {
  componentRelationsOf,
  deleteLinksAside,
  linksAside,
} from '../../../strapi/database/component-links';
import { deleteRows } from '../../../strapi/database/delete-rows';
import type { StoredLink } from '../../../strapi/database/link-rows';
import { withEntries } from '../../../strapi/database/parts';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { readValues } from '../../../strapi/database/table-rows';
import { contentOf, inOrder, listsOf } from './rows';

// A draft that was linked twice to a component showed it twice, and publishing stored both.

const wholeContent = ({ type, target }: StoredLink): Promise<string> =>
  contentOf(type, target, (link, { components }) =>
    components ? wholeContent(link) : [link.type, link.target]
  );

async function valuesOf(links: StoredLink[]): Promise<unknown[]> {
  const values: unknown[] = [];
  for (const { type, target } of links)
    values.push([type, isComponent(type) && (await readValues(type, [target]))]);
  return values;
}

/** Deletes the components of `published` that are at the places of the draft's second links. */
async function deleteTwins(uid: string, draft: number, published: number): Promise<void> {
  for (const relation of componentRelationsOf(uid)) {
    const lists = await listsOf(relation, [draft, published]);
    const [kept, live] = [lists.get(draft) ?? [], lists.get(published) ?? []];
    // Strapi shows one of two links at the same position, and one of a field that is not repeatable.
    const all = [...kept, ...(relation.toMany ? await linksAside(relation, [draft]) : [])];
    const places = groupBy(all, ({ type, target, order }) => `${type} ${target} ${order}`);
    const shown = inOrder([...places.values()].map(([first]) => first));
    if (!isDeepStrictEqual(await valuesOf(shown), await valuesOf(live))) continue;

    for (const [at, link] of shown.entries()) {
      if (kept.includes(link)) continue;
      const twin =
        live[shown.findIndex((other) => other.target === link.target && kept.includes(other))];
      if (!twin || (await wholeContent(twin)) !== (await wholeContent(live[at]))) continue;
      const { table, sourceColumn, targetColumn, where } = relation;
      const row = { ...where, [sourceColumn]: published, [targetColumn]: live[at].target };
      await run(from(table).where(row).delete());
      await deleteRows(link.type, [live[at].target]);
    }
    for (const [at, link] of shown.entries())
      if (kept.includes(link) && isComponent(link.type))
        await deleteTwins(link.type, link.target, live[at].target);
  }
}

/** These drafts with their published versions, where nobody has saved them since they were published. */
const asPublished = (
  uid: string,
  ids: number[]
): Promise<Array<Record<'draft' | 'published', number>>> =>
  run(
    from(`${tableOf(uid)} as d`)
      .join(`${tableOf(uid)} as p`, 'p.document_id', 'd.document_id')
      .select({ draft: 'd.id', published: 'p.id' })
      .whereIn('d.id', ids)
      .whereNull('d.published_at')
      .whereRaw(
        "coalesce(p.locale, '') = coalesce(d.locale, '') and p.published_at >= d.updated_at"
      )
  );

/** Deletes the second links of these rows, and the duplicates that were published from them. */
export async function deleteDuplicates(uid: string, ids: number[]): Promise<void> {
  const relations = componentRelationsOf(uid);
  const aside: StoredLink[][] = [];
  for (const relation of relations) aside.push(await linksAside(relation, ids));
  const holders = unique(aside.flat().map(({ source }) => source));
  if (holders.length === 0) return;

  const entries = [...(await withEntries(rowKeys(uid, holders))).values()].map(
    ({ entry }) => entry
  );
  for (const model of idsByModel(entries))
    for (const { draft, published } of await asPublished(model.uid, model.ids))
      await deleteTwins(model.uid, draft, published);
  await deleteLinksAside(relations[0], holders);
}
