import { groupBy } from '../../common/collections';
import { documentIdsOf } from '../../strapi/database/pages';
import { derive } from '../ownership/derive';
import { recordOrphans } from '../ownership/orphans';
import { linkToDecidingParent, relink } from '../ownership/relink';
import { dependenciesOn, type Dependency, versionsOf } from '../ownership/versions';
import { dependantsOf } from '../plan/registry';
import type { ScopedType } from '../plan/scoped-types';
import { validateMoves } from './moves';

/** Links dependants to the versions that their parents have now. Without any, they are orphans. */
async function linkAgain(type: ScopedType, dependencies: Dependency[]): Promise<void> {
  const byParent = groupBy(dependencies, (row) => row.parentDocumentId);
  const remaining = await versionsOf(type.parent, [...byParent.keys()]);
  for (const [parent, versions] of groupBy(remaining, (row) => row.documentId)) {
    await relink(type, documentIdsOf(byParent.get(parent) ?? []), { versions }, 'free');
    byParent.delete(parent);
  }
  const withoutParent = documentIdsOf([...byParent.values()].flat());
  // A draft whose new parent was deleted goes back to the parent of its published version.
  if (type.draftAndPublish)
    await linkToDecidingParent(type, withoutParent, (row) => !row.publishedAt);
  await recordOrphans(type, withoutParent);
  await validateMoves(await derive(type, documentIdsOf(dependencies)));
}

/**
 * Deleting a version deletes the links to it, and publishing deletes versions. Call this before
 * such a write, and the returned task afterwards, which links the dependants again. Give the task
 * the documents that may have gained dependants in between.
 */
export async function rememberDependants(
  uid: string,
  documentIds: readonly string[]
): Promise<(withNewDependants?: string[]) => Promise<void>> {
  const remembered: Array<[ScopedType, Dependency[]]> = [];
  for (const type of dependantsOf(uid))
    remembered.push([type, await dependenciesOn(type, documentIds)]);

  return async (withNewDependants = []) => {
    for (const [type, before] of remembered) {
      const dependencies = before.concat(await dependenciesOn(type, withNewDependants));
      if (dependencies.length > 0) await linkAgain(type, dependencies);
    }
  };
}
