import map from 'lodash/map.js';

import { groupBy } from '../../../common/collections';
import { GROUP } from '../../../common/uids';
import type { StoredLink } from '../../../strapi/database/link-rows';
import type { Relation } from '../../../strapi/database/relations';
import type { LostLinks } from '../../../types';
import type { ArchivedLink, Outsider } from '../archive/format';
import { positionOf } from '../reader/ids';
import { tally } from '../reader/lost-links';
import { nameOutsiders } from '../reader/outsiders';
import type { Selection } from '../reader/selection';

type End = number | Outsider | 'omitted' | 'gone';

async function endsOf({ rows }: Selection, uid: string, ids: number[]): Promise<End[]> {
  const positions = ids.map((id) => positionOf(rows.get(uid), id));
  const outside = ids.filter((_, index) => positions[index] === undefined);
  const named = await nameOutsiders(uid, outside, rows.get(GROUP));
  return ids.map(
    (id, index) => positions[index] ?? named.get(id) ?? (named.has(id) ? 'omitted' : 'gone')
  );
}

/**
 * Converts both ends of each link to the archive's form. A link with an end that the archive may
 * not refer to, such as another tenant's entry, is left out and counted in `lost`.
 */
export async function archivedLinks(
  selection: Selection,
  relation: Relation,
  links: StoredLink[],
  lost: LostLinks[]
): Promise<ArchivedLink[]> {
  const translated: ArchivedLink[] = [];
  for (const [type, same] of groupBy(links, (link) => link.type)) {
    const sources = await endsOf(selection, relation.uid, map(same, 'source'));
    const targets = await endsOf(selection, type, map(same, 'target'));
    for (const [index, { order, inverseOrder, field }] of same.entries()) {
      const [from, to] = [sources[index], targets[index]];
      if (to === 'gone') continue;
      if (typeof from === 'string' || to === 'omitted') {
        tally(lost, relation, 'outside');
        continue;
      }
      translated.push({
        from,
        to,
        type,
        order: order ?? undefined,
        inverseOrder: inverseOrder ?? undefined,
        field: field || undefined,
      });
    }
  }
  return translated;
}
