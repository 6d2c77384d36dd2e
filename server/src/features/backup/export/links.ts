import { leadsFromLibrary } from '../../sharing/lendable';
import type { ArchivedLink, Outsider } from '../archive/format';
import { positionOf } from '../reader/ids';
import { batches, groupBy } from '../../../common/collections';
import { GROUP } from '../../../common/uids';
import { isComponent } from '../../../strapi/host/host';
import { readLinks, type StoredLink } from '../../../strapi/database/link-rows';
import { allRelations, type Relation } from '../../../strapi/database/relations';
import type { LostLinks } from '../../../types';
import type { Report } from '../../../core/api/long-work';
import { tally } from '../reader/lost-links';
import { canBeOutside, isMemberList, nameOutsiders } from '../reader/outsiders';
import type { WritePart } from '../archive/part-writer';
import { ownIds, type Selection } from '../reader/selection';

/** The links of a relation that start at one of the organization's rows, or end at one. */
async function* linksAround(
  selection: Selection,
  relation: Relation
): AsyncGenerator<StoredLink[]> {
  const { uid, target, sourceColumn, targetColumn, typeColumn, components } = relation;
  for (const batch of batches(ownIds(selection, uid)))
    yield* batches(await readLinks(relation, (query) => query.whereIn(sourceColumn, batch)));

  if (components || !(canBeOutside(uid) || isComponent(uid) || leadsFromLibrary(relation))) return;
  for (const type of target ? [target] : selection.rows.keys()) {
    for (const batch of batches(ownIds(selection, type))) {
      const incoming = await readLinks(relation, (query) =>
        query.whereIn(targetColumn, batch).where(typeColumn ? { [typeColumn]: type } : {})
      );
      yield* batches(
        incoming.filter(({ source }) => positionOf(selection.rows.get(uid), source) === undefined)
      );
    }
  }
}

type End = number | Outsider | 'omitted' | 'gone';

async function endsOf({ rows }: Selection, uid: string, ids: number[]): Promise<End[]> {
  const positions = ids.map((id) => positionOf(rows.get(uid), id));
  const outside = ids.filter((_, index) => positions[index] === undefined);
  const named = await nameOutsiders(uid, outside, rows.get(GROUP));
  return ids.map(
    (id, index) => positions[index] ?? named.get(id) ?? (named.has(id) ? 'omitted' : 'gone')
  );
}

async function translate(
  selection: Selection,
  relation: Relation,
  links: StoredLink[],
  lost: LostLinks[]
): Promise<ArchivedLink[]> {
  const translated: ArchivedLink[] = [];
  for (const [type, same] of groupBy(links, (link) => link.type)) {
    const sources = await endsOf(
      selection,
      relation.uid,
      same.map(({ source }) => source)
    );
    const targets = await endsOf(
      selection,
      type,
      same.map(({ target }) => target)
    );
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

/** Gives the links that it had to leave out. */
export async function exportLinks(
  selection: Selection,
  write: WritePart,
  report: Report
): Promise<LostLinks[]> {
  const lost: LostLinks[] = [];
  let done = 0;
  for (const relation of allRelations().filter((other) => !isMemberList(other))) {
    for await (const links of linksAround(selection, relation)) {
      const items = await translate(selection, relation, links, lost);
      await write({ kind: 'links', model: relation.uid, attribute: relation.attribute, items });
      report({ task: 'links', done: (done += items.length) });
    }
  }
  return lost;
}
