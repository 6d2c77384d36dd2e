import partition from 'lodash/partition.js';

import { inSequence } from '../../common/collections';
import { additions, type RelationInput } from '../../common/relation-input';
import type { Link } from '../../strapi/database/links';
import { documentIdsOf } from '../../strapi/database/pages';
import { namedAmong } from '../ownership/relink';
import {
  declaredOwners,
  typeOwnedThrough,
  type Version,
  versionsAround,
} from '../ownership/versions';
import type { ScopedType } from '../plan/scoped-types';
import { type LinkChange, linkedTargets, requireTargets } from './link-targets';
import { lockMove, setParent } from './moves';
import { setParentOfVersions } from './version-parents';

/** A document whose published version was removed keeps a new parent that its draft already has. */
async function leftWithoutParent(
  type: ScopedType,
  removed: Version[],
  parent: string
): Promise<string[]> {
  const declared = await declaredOwners(type, documentIdsOf(removed));
  return documentIdsOf(
    removed.filter(
      ({ documentId, publishedAt }) =>
        !publishedAt || (declared.get(documentId)?.parentDocumentId ?? parent) === parent
    )
  );
}

/**
 * Handles a write to the inverse side of an owner relation, such as a workspace's `notes`. Call it
 * before Strapi writes the links, and the returned task afterwards. Added entries move to this
 * parent, and removed entries stay in their group.
 */
async function watchInverseSide(
  type: ScopedType,
  link: Link,
  id: number,
  input: RelationInput
): Promise<() => Promise<void>> {
  const linkedIds = async (): Promise<number[]> =>
    (await linkedTargets(link, id)).map((target) => target.id);

  requireTargets(link, additions(input));
  const before = new Set(await linkedIds());

  return async () => {
    const after = new Set(await linkedIds());
    const changed = new Set(
      [...before, ...after].filter((row) => before.has(row) !== after.has(row))
    );
    if (changed.size === 0) return;
    const kept = new Set(documentIdsOf(await versionsAround(type.uid, [...after])));
    const rows = (await versionsAround(type.uid, [...changed])).filter((row) =>
      changed.has(row.id)
    );
    const [added, removed] = partition(rows, ({ documentId }) => kept.has(documentId));
    const versions = await versionsAround(link.uid, [id]);
    await setParent(type, await leftWithoutParent(type, removed, versions[0].documentId), null);

    const parent = namedAmong(versions, [id]);
    if (added.length > 0) await lockMove(type, documentIdsOf(added), parent);
    await setParentOfVersions(type, added, parent);
  };
}

export async function watchInverseSides(
  id: number,
  changes: LinkChange[]
): Promise<() => Promise<void>> {
  const tasks: Array<() => Promise<void>> = [];
  for (const { link, input } of changes) {
    const dependant = typeOwnedThrough(link);
    if (dependant) tasks.push(await watchInverseSide(dependant, link, id, input));
  }
  return () => inSequence(tasks);
}
