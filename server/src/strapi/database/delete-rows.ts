import { batches, groupBy, unique } from '../../common/collections';
import { allModels, columnOf, internals } from '../host/host';
import { linksOf } from './links';
import { type Relation, relationsOf } from './relations';
import { from, run, tableOf } from './sql';

/** Strapi's features that name a document without a relation, and the attribute that does. */
const TRACES = {
  'plugin::content-manager.history-version': 'relatedDocumentId',
  'plugin::content-releases.release-action': 'entryDocumentId',
};

interface ComponentRows {
  uid: string;
  ids: number[];
}

/** The components that these rows hold directly. */
export async function componentsIn(uid: string, ids: number[]): Promise<ComponentRows[]> {
  const held = async (relation: Relation): Promise<Array<{ id: number; type: string }>> => {
    const { table, sourceColumn, targetColumn, typeColumn, target, where } = relation;
    const rows = await run<Array<{ id: number; type?: string }>>(
      from(table)
        .select({ id: targetColumn, ...(typeColumn && { type: typeColumn }) })
        .where(where)
        .whereIn(sourceColumn, ids)
    );
    return rows.map(({ id, type }) => ({ id, type: type ?? (target as string) }));
  };
  const found: ComponentRows[] = [];
  for (const relation of relationsOf(uid).filter(({ components }) => components)) {
    for (const [type, rows] of groupBy(await held(relation), (row) => row.type)) {
      // A link can outlive its component's schema.
      if (!internals().components[type]) continue;
      for (const batch of batches(unique(rows.map(({ id }) => id))))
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

/** Deletes rows with their components and links, past every check and lifecycle hook. */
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
