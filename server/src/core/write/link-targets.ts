import type { Intent } from '../../common/caller';
import { groupBy } from '../../common/collections';
import { toRowId } from '../../common/ids';
import type { RelationInput, RelationItem } from '../../common/relation-input';
import type { RowKey } from '../../common/rows';
import type { Link } from '../../strapi/database/links';
import { from, run, tableOf } from '../../strapi/database/sql';
import { refusalAt } from '../../strapi/host/errors';
import { schemaOf } from '../../strapi/host/host';
import { inBatches } from '../ownership/versions';
import { accessibleIds } from '../read/visible';

/** What a write asks of one relation. */
export interface LinkChange {
  link: Link;
  input: RelationInput;
}

/** A row at the far end of a link. */
export interface Target extends RowKey {
  /** The media field of the target, in a file's `related`. */
  field?: string;
}

/** The same for a missing and a foreign entry. */
export const notFound = (link: Link): Error =>
  refusalAt(
    [link],
    'LINK_NOT_FOUND',
    `"${link.attribute}" names an entry that does not exist or that you do not reach. Check its id.`,
    { attribute: link.attribute }
  );

export const linkInUse = (link: Link): Error =>
  refusalAt(
    [link],
    'LINK_IN_USE',
    `"${link.attribute}" would replace a link that is not yours to change. Ask whoever made it to remove it.`,
    { attribute: link.attribute }
  );

/** Undefined for an item that cannot name any row. */
export function targetOf(link: Link, item: RelationItem): Target | undefined {
  const uid = link.target ?? (item as unknown as Record<string, unknown>)[link.typeField];
  const id = toRowId(item.id);
  return typeof uid === 'string' && id !== undefined && schemaOf(uid) ? { uid, id } : undefined;
}

export function requireTargets(link: Link, items: RelationItem[]): Target[] {
  return items.map((item) => {
    const target = targetOf(link, item);
    if (!target) throw notFound(link);
    return target;
  });
}

/** Those that do not exist or are closed to the caller. */
export async function closedAmong(targets: Target[], intent: Intent = 'read'): Promise<Target[]> {
  const open = new Map<string, Set<number>>();
  for (const [uid, same] of groupBy(targets, (target) => target.uid)) {
    open.set(
      uid,
      await accessibleIds(
        uid,
        same.map(({ id }) => id),
        intent
      )
    );
  }
  return targets.filter(({ uid, id }) => !open.get(uid)?.has(id));
}

/** Those that are closed to the caller. A polymorphic link outlives its target, and hides nothing. */
export async function hiddenAmong(linked: Target[]): Promise<Target[]> {
  const hidden: Target[][] = [];
  for (const [uid, closed] of groupBy(await closedAmong(linked), (target) => target.uid)) {
    const existing = new Set(
      await inBatches<Target, number>(closed, (batch) =>
        from(tableOf(uid))
          .whereIn(
            'id',
            batch.map(({ id }) => id)
          )
          .pluck('id')
      )
    );
    hidden.push(closed.filter(({ id }) => existing.has(id)));
  }
  const all = new Set(hidden.flat());
  return linked.filter((target) => all.has(target));
}

/** What a row links to now, whoever owns it. */
export async function linkedTargets(link: Link, id: number): Promise<Target[]> {
  const query = from(link.table)
    .where(link.where)
    .where(link.sourceColumn, id)
    .whereNotNull(link.targetColumn)
    .orderBy('id');
  const rows = await run<Array<Record<string, string>>>(query);
  return rows
    .map((row) => ({
      uid: link.target ?? row[link.typeColumn as string],
      id: Number(row[link.targetColumn]),
      field: row.field,
    }))
    .filter(({ uid }) => schemaOf(uid));
}
