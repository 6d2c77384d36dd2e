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
  // Ownerless entries are adopted one batch after another, so their parents only seem to part.
  const byType = groupBy(
    moves.filter(({ from }) => from.group !== null),
    (move) => move.type
  );
  for (const [{ uid }, own] of byType) {
    for (const type of dependantsOf(uid).filter(({ draftAndPublish }) => draftAndPublish)) {
      const dependants = documentIdsOf(await dependenciesOn(type, documentsOf(own)));
      const parted = documentIdsOf(
        (await ownerLinkRowsOf(type, dependants)).filter(
          ({ parent, parentGroup, group }) => parent !== null && parentGroup !== group
        )
      );
      const [staying] = difference(parted, documentsOf(byType.get(type) ?? []));
      if (staying) {
        throw refusal(
          'PARENT_CHANGE_PENDING',
          `An entry of ${type.uid} has versions both under what you are moving and under another "${type.attribute}". Give them one first, as by publishing its drafts.`,
          { contentType: type.uid }
        );
      }
      await linkToDecidingParent(type, parted, 'all');
    }
  }
}
