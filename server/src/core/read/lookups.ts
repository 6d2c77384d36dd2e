import { toRowId } from '../../common/ids';
import { pinnedValues } from '../../common/pinned';
import { idsByModel, keyOf, type RowKey } from '../../common/rows';
import { accountKindOf } from '../../common/uids';
import type { Link } from '../../strapi/database/links';
import { createStepSlot } from '../../strapi/host/context';
import { schemaOf } from '../../strapi/host/host';
import type { Lookup } from '../../strapi/patches/query-handlers';
import { currentAccess } from '../context/current-access';
import { currentScope, isSystem } from '../context/scope';
import { polymorphicLinkIn } from '../plan/models';
import { byRule } from './by-rule';
import { accessibleComponents, isComponentRestricted } from './components';
import { firstAnswer, type LinkRow, readSteps } from './steps';
import { accessibleIds } from './visible';

// A component or a polymorphic link is visible only if its entry is. One SQL condition for that
// would have to name every component, so the visible ids are looked up before the query runs.

/**
 * Set while a component is queried directly, as in `db.query('shared.seo')`. A component that is
 * populated from an entry needs no check, because the entry has been checked.
 */
export const queriedComponent = createStepSlot<{ uid: string; hasUnattached?: boolean }>();

/** Whether anyone who can read an entry can also read the rows that this link table joins to it. */
export const isOpenThrough = (uid: string, table: string): boolean =>
  queriedComponent.get()?.uid === uid ||
  readSteps.all().some((steps) => steps.isOpenThrough?.(uid, table));

/** The ids of the rows that a query would find without its condition. */
export async function candidates({ where, matching }: Lookup): Promise<number[]> {
  const named = pinnedValues(where, 'id')?.flatMap((id) => toRowId(id) ?? []);
  return named ?? (await matching<{ id: number }>({ id: 'id' })).map(({ id }) => id);
}

/**
 * The ids of the accessible components. If one is unattached, `hasUnattached` is set, so that its
 * files are checked: only use in an entry makes a file readable.
 */
async function componentsFor(lookup: Lookup): Promise<number[]> {
  const { uid, intent } = lookup;
  const { attached, unattached } = await accessibleComponents(
    uid,
    await candidates(lookup),
    intent,
    currentScope()
  );
  if (unattached.length > 0) Object.assign(queriedComponent.get() ?? {}, { hasUnattached: true });
  return [...attached, ...unattached];
}

/**
 * The ids of the polymorphic links whose targets the caller can read. The links themselves must be
 * filtered, because Strapi counts such a relation in its link table and ignores the targets.
 */
async function linksToOpenTargets(link: Link, { via, matching, amend }: Lookup): Promise<number[]> {
  const all = await matching<LinkRow>({
    id: 'id',
    source: link.sourceColumn,
    uid: link.typeColumn as string,
    target: link.targetColumn,
  });
  const rows = all.filter(({ target }) => target !== null);
  const targetOf = ({ uid, target }: LinkRow): RowKey => ({ uid, id: target });
  const open = new Set<string>();
  for (const { uid, ids } of idsByModel(rows.map(targetOf))) {
    const readable = accountKindOf(uid)
      ? byRule(uid, ids, 'read', currentScope(), via)
      : schemaOf(uid)
        ? accessibleIds(uid, ids)
        : ids;
    for (const id of await readable) open.add(keyOf({ uid, id }));
  }
  const isOpen = (row: LinkRow): boolean => open.has(keyOf(targetOf(row)));
  const [kept, closed] = [rows.filter(isOpen), rows.filter((row) => !isOpen(row))];
  const replaced =
    (await firstAnswer((steps) => steps.replaceHiddenTargets?.(link, kept, closed))) ??
    new Map<number, number>();
  if (replaced.size > 0) {
    amend((row) => {
      row[link.targetColumn] = replaced.get(row.id as number) ?? row[link.targetColumn];
    });
  }
  return [...kept.map(({ id }) => id), ...replaced.keys()];
}

function search(lookup: Lookup): (() => Promise<number[]>) | undefined {
  const { uid, type } = lookup;
  const link = type === 'select' && polymorphicLinkIn(uid);
  if (link) return () => linksToOpenTargets(link, lookup);

  const isQueried = queriedComponent.get()?.uid === uid;
  return isQueried && isComponentRestricted(uid, currentScope())
    ? () => componentsFor(lookup)
    : firstAnswer((steps) => steps.lookUp?.(lookup));
}

/**
 * Looks up the accessible ids for a query that an SQL condition alone cannot restrict. Returns
 * undefined for every other query.
 */
export function lookUp(lookup: Lookup): Promise<number[] | undefined> | undefined {
  const find = isSystem() ? undefined : search(lookup);
  return find && currentAccess().then(({ everything }) => (everything ? undefined : find()));
}
