import { unique } from '../../common/collections';
import { additions, type RelationInput } from '../../common/relation-input';
import type { OwnedType } from '../plan/scoped-types';
import { isSameRelation, type Link } from '../../strapi/database/links';
import { setParent } from '../ownership/move';
import { namedAmong } from '../ownership/relink';
import { ownerLink, versionsAround } from '../ownership/versions';
import { dependantsOf } from '../plan/registry';
import { linkedTargets, requireTargets } from './link-targets';

/** The type whose owner relation this link is the other side of, as `notes` is of `workspace`. */
export const typeOwnedThrough = (link: Link): OwnedType | undefined =>
  dependantsOf(link.uid).find(
    (type) => type.uid === link.target && isSameRelation(ownerLink(type), link)
  );

/**
 * Call before Strapi writes such a link, and its result afterwards: entries that were added move
 * to this parent, and those that were removed stay with their group.
 */
export async function watchInverseSide(
  type: OwnedType,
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
