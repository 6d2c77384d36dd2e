import difference from 'lodash/difference.js';

import { groupBy } from '../../common/collections';
import { documentIdsOf } from '../../strapi/database/pages';
import { refusal } from '../../strapi/host/errors';
import { documentsOf, type Move } from '../ownership/derive';
import { linkToDecidingParent } from '../ownership/relink';
import { dependenciesOn, ownerLinkRowsOf } from '../ownership/versions';
import { dependantsOf } from '../plan/registry';

/**
 * A published version keeps its parent while the draft has a new one in the same group. If the new
 * parent moves away, the whole document follows it. The old one cannot leave alone, because the
 * published version would have to change although nobody has published.
 */
export async function keepParentsTogether(moves: Move[]): Promise<void> {
  // `adopt` works in batches, so it can give one parent a group before the other. That is no split.
  const byType = groupBy(
    moves.filter(({ from }) => from.group !== null),
    (move) => move.type
  );
  for (const [{ uid }, own] of byType) {
    for (const type of dependantsOf(uid).filter(({ draftAndPublish }) => draftAndPublish)) {
      const dependants = documentIdsOf(await dependenciesOn(type, documentsOf(own)));
      const split = documentIdsOf(
        (await ownerLinkRowsOf(type, dependants)).filter(
          ({ parent, parentGroup, group }) => parent !== null && parentGroup !== group
        )
      );
      const [staying] = difference(split, documentsOf(byType.get(type) ?? []));
      if (staying) {
        throw refusal(
          'PARENT_CHANGE_PENDING',
          `An entry of ${type.uid} has versions both under what you are moving and under another "${type.attribute}". Publish its drafts first, so that all versions have the same parent.`,
          { contentType: type.uid }
        );
      }
      await linkToDecidingParent(type, split, 'all');
    }
  }
}
