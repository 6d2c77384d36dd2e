import type { Relation } from '../../../strapi/database/relations';
import type { LostLinks } from '../../../types';

/** Counts links that an export or import leaves out. */
export function tally(
  lost: LostLinks[],
  { uid: contentType, attribute }: Pick<Relation, 'uid' | 'attribute'>,
  reason: LostLinks['reason'],
  count = 1
): void {
  if (count === 0) return;
  const same = lost.find(
    (other) =>
      other.contentType === contentType && other.attribute === attribute && other.reason === reason
  );
  if (same) same.count += count;
  else lost.push({ contentType, attribute, reason, count });
}
