import { batches, groupBy, unique } from '../../common/collections';
import { allModels, columnOf, internals } from '../host/host';
import { linksFrom } from './link-rows';
import { linksOf } from './links';
import { componentRelationsOf } from './relations';
import { from, run, tableOf } from './sql';

/**
 * Strapi's models that refer to a document without a relation, and the attribute with its
 * documentId.
 */
const TRACES = {
  'plugin::content-manager.history-version': 'relatedDocumentId',
  'plugin::content-releases.release-action': 'entryDocumentId',
};

interface ComponentRows {
  uid: string;
  ids: number[];
}

/** The components of these rows, without nested ones. */
export async function componentsIn(
  uid: string,
  ids: number[],
  wanted: (attribute: string) => boolean = () => true
): Promise<ComponentRows[]> {
  const found: ComponentRows[] = [];
  for (const relation of componentRelationsOf(uid).filter(({ attribute }) => wanted(attribute))) {
    for (const [type, links] of groupBy(await linksFrom(relation, ids), (link) => link.type)) {
      // A link can outlive its component's schema.
      if (!internals().components[type]) continue;
      for (const batch of batches(unique(links.map(({ target }) => target))))
        found.push({ uid: type, ids: batch });
    }
  }
  return found;
}

/** Foreign keys remove every other link to a deleted row. */
async function deletePolymorphicLinksTo(uid: string, ids: number[]): Promise<void> {
  for (const link of allModels().flatMap(linksOf)) {
    const { table, typeColumn, targetColumn } = link;
    if (!typeColumn || link.typeField === '__component') continue;
    const rows = from(table).where(typeColumn, uid).whereIn(targetColumn, ids);
    await run(
      link.inColumn ? rows.update({ [typeColumn]: null, [targetColumn]: null }) : rows.delete()
    );
  }
}

/** Deletes what would outlive these rows: their components, and polymorphic links to them. */
export async function deleteAttachments(uid: string, ids: number[]): Promise<void> {
  for (const component of await componentsIn(uid, ids))
    await deleteRows(component.uid, component.ids);
  await deletePolymorphicLinksTo(uid, ids);
}

/** Deletes rows with their components and links. Skips all checks and lifecycle hooks. */
export async function deleteRows(uid: string, ids: number[]): Promise<void> {
  for (const batch of batches(ids)) {
    await deleteAttachments(uid, batch);
    await run(from(tableOf(uid)).whereIn('id', batch).delete());
  }
}

/** Deletes the content history of documents, and takes them out of releases. */
export async function deleteTraces(uid: string, documentIds: string[]): Promise<void> {
  for (const [model, attribute] of Object.entries(TRACES)) {
    if (!internals().db.metadata.has(model)) continue;
    await run(
      from(tableOf(model))
        .where(columnOf(model, 'contentType'), uid)
        .whereIn(columnOf(model, attribute), documentIds)
        .delete()
    );
  }
}
