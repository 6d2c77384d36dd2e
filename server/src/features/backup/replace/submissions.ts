import map from 'lodash/map.js';

import { batches, groupBy, unique } from '../../../common/collections';
import { GROUP } from '../../../common/uids';
import { derive } from '../../../core/ownership/derive';
import { rowsOf } from '../../../core/ownership/organization-rows';
import { recordOrphans } from '../../../core/ownership/orphans';
import { findParent, relink } from '../../../core/ownership/relink';
import { dependenciesOn, type Dependency } from '../../../core/ownership/versions';
import { scopedTypes } from '../../../core/plan/registry';
import type { ScopedType } from '../../../core/plan/scoped-types';
import { documentIdsOf, pagesOf } from '../../../strapi/database/pages';
import { valuesWhere } from '../reader/lookups';
import { isSubmitted, type Swap } from './swap';

/**
 * Call before any row is removed. The function that it returns gives each submission the group that
 * its parent has by then. One whose parent is gone stays in its group, as after any deletion.
 */
export async function watchSubmissions(swap: Swap): Promise<() => Promise<void>> {
  const types = scopedTypes().filter(
    ({ uid, parent }) => isSubmitted(uid) && parent !== GROUP && !isSubmitted(parent)
  );
  const affected = new Map<ScopedType, Dependency[]>();
  for (const type of types) {
    const removed = swap.surplus.get(type.parent) ?? [];
    const parents = await valuesWhere<string>(type.parent, 'id', removed, 'documentId');
    affected.set(type, await dependenciesOn(type, unique(parents)));
  }
  return async () => {
    for (const [type, dependencies] of affected) {
      const orphans: string[][] = [];
      for (const [documentId, same] of groupBy(dependencies, (one) => one.parentDocumentId)) {
        // The parent may have lost only the locale or the status that they were linked to.
        const parent = await findParent(type, documentId);
        if (parent) await relink(type, map(same, 'documentId'), parent);
        else orphans.push(map(same, 'documentId'));
      }
      for (const batch of batches(orphans.flat())) await recordOrphans(type, batch);
      for await (const page of pagesOf(rowsOf(type, swap.organization)))
        await derive(type, documentIdsOf(page));
    }
  };
}
