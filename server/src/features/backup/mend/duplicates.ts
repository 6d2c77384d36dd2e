import { groupBy, unique } from '../../../common/collections';
import { idsByModel, rowKeys } from '../../../common/rows';
import { deleteLinksAside, linksAside } from '../../../strapi/database/component-links';
import { deleteRows } from '../../../strapi/database/delete-rows';
import { insertLinks, type StoredLink } from '../../../strapi/database/link-rows';
import { withEntries } from '../../../strapi/database/parts';
import { componentRelationsOf } from '../../../strapi/database/relations';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { isComponent, schemaOf } from '../../../strapi/host/host';
import { contentOf, listsOf } from './rows';

// If a draft had two links to one component, it showed the component twice, and publishing the
// draft stored two copies.

/**
 * A text that is equal for a draft's component and its published twin. Links to unpublished entries
 * are left out, because the published twin does not have them.
 */
const likeness = ({ type, target }: StoredLink): Promise<string> =>
  contentOf(type, target, async (link, { components }) => {
    if (components) return isComponent(link.type) ? JSON.parse(await likeness(link)) : undefined;
    if (!schemaOf(link.type)?.options?.draftAndPublish) return [link.type, link.target];
    const table = tableOf(link.type);
    const document = from(table).select('document_id').where({ id: link.target });
    return run(
      from(table).first('document_id').whereIn('document_id', document).whereNotNull('published_at')
    );
  });

/**
 * Finds the published twin of each of `drafts` in `live`. Returns undefined if one has no twin, or
 * if `live` has a component that matches none of `drafts`.
 */
async function twinsAmong(
  live: StoredLink[],
  drafts: StoredLink[]
): Promise<StoredLink[] | undefined> {
  const likenesses = new Map<StoredLink, string>();
  for (const link of [...live, ...drafts])
    likenesses.set(link, isComponent(link.type) ? await likeness(link) : link.type);
  const free = groupBy(live, (link) => likenesses.get(link));
  const twins = drafts.flatMap((link) => free.get(likenesses.get(link))?.shift() ?? []);
  const kinds = new Set(drafts.map((link) => likenesses.get(link)));
  return twins.length === drafts.length && kinds.size === free.size ? twins : undefined;
}

/**
 * If the draft had duplicate links, reduces the published version to the draft's components, in the
 * draft's order.
 */
async function deleteTwins(uid: string, draft: number, published: number): Promise<void> {
  for (const relation of componentRelationsOf(uid)) {
    const lists = await listsOf(relation, [draft, published]);
    const [drafts, live] = [lists.get(draft) ?? [], lists.get(published) ?? []];
    const twins = await twinsAmong(live, drafts);
    if (!twins) continue;

    if ((await linksAside(relation, [draft])).length > 0) {
      const { table, sourceColumn, where } = relation;
      await run(from(table).where(where).where(sourceColumn, published).delete());
      await insertLinks(
        relation,
        twins.map((link, at) => ({ ...link, order: at + 1 }))
      );
      for (const { type, target } of live.filter((link) => !twins.includes(link)))
        await deleteRows(type, [target]);
    }
    for (const [at, { type, target }] of drafts.entries())
      if (isComponent(type)) await deleteTwins(type, target, twins[at].target);
  }
}

/**
 * Pairs these drafts with their published versions. Drafts edited since publishing are left out.
 */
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

/** Deletes the duplicate links of these rows, and the components that were published from them. */
export async function deleteDuplicates(uid: string, ids: number[]): Promise<void> {
  const relations = componentRelationsOf(uid);
  const aside: StoredLink[][] = [];
  for (const relation of relations) aside.push(await linksAside(relation, ids));
  const sources = unique(aside.flat().map(({ source }) => source));
  if (sources.length === 0) return;

  const entries = [...(await withEntries(rowKeys(uid, sources))).values()].map(
    ({ entry }) => entry
  );
  for (const model of idsByModel(entries))
    for (const { draft, published } of await asPublished(model.uid, model.ids))
      await deleteTwins(model.uid, draft, published);
  await deleteLinksAside(relations[0], sources);
}
