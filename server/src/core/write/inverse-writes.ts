import { inSequence, unique } from '../../common/collections';
import { additions, type RelationInput } from '../../common/relation-input';
import type { Link } from '../../strapi/database/links';
import { namedAmong } from '../ownership/relink';
import { typeOwnedThrough, versionsAround } from '../ownership/versions';
import type { ScopedType } from '../plan/scoped-types';
import { type LinkChange, linkedTargets, requireTargets } from './link-targets';
import { setParent } from './moves';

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
  const documentsOf = async (ids: number[]): Promise<string[]> =>
    unique((await versionsAround(type.uid, ids)).map(({ documentId }) => documentId));

  requireTargets(link, additions(input));
  const before = new Set(await linkedIds());

  return async () => {
    const after = new Set(await linkedIds());
    const changed = [...before, ...after].filter((row) => before.has(row) !== after.has(row));
    if (changed.length === 0) return;
    const kept = new Set(await documentsOf([...after]));
    const affected = await documentsOf(changed);
    const parent = namedAmong(await versionsAround(link.uid, [id]), [id]);
    const added = affected.filter((documentId) => kept.has(documentId));
    const removed = affected.filter((documentId) => !kept.has(documentId));
    await setParent(type, removed, null);
    await setParent(type, added, parent);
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
