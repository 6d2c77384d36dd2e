import { toRowId } from '../../common/ids';
import { pinnedValues } from '../../common/pinned';
import { idsByModel, keyOf, type RowKey } from '../../common/rows';
import type { Link } from '../../strapi/database/links';
import { createStepSlot } from '../../strapi/host/context';
import { schemaOf } from '../../strapi/host/host';
import type { Lookup } from '../../strapi/patches/query-hooks';
import { currentAccess } from '../context/current-access';
import { currentScope, isSystem } from '../context/scope';
import { polymorphicLinkIn } from '../plan/models';
import { isComponentRestricted, openComponents } from './components';
import { firstAnswer, type LinkRow, readSteps } from './steps';
import { accessibleIds } from './visible';

// Components and polymorphic links are as open as the entries that they belong to.
// One condition for that would have to name every component, so their rows are looked up first.

/** The component that is queried by itself. Those reached through an entry need no check. */
export const queriedComponent = createStepSlot<{ uid: string; hasLoose?: boolean }>();

/** Whether rows that are reached from an entry through this link table are open to its readers. */
export const isOpenThrough = (uid: string, table: string): boolean =>
  queriedComponent.get()?.uid === uid ||
  readSteps.all().some((steps) => steps.isOpenThrough?.(uid, table));

/** The ids of the rows that a query would find without its condition. */
export async function candidates({ where, matching }: Lookup): Promise<number[]> {
  const named = pinnedValues(where, 'id')?.flatMap((id) => toRowId(id) ?? []);
  return named ?? (await matching<{ id: number }>({ id: 'id' })).map(({ id }) => id);
}

/** A component that no entry holds must not open its files, since no entry shows them. */
async function componentsFor(lookup: Lookup): Promise<number[]> {
  const { uid, intent } = lookup;
  const { held, loose } = await openComponents(
    uid,
    await candidates(lookup),
    intent,
    currentScope()
  );
  if (loose.length > 0) Object.assign(queriedComponent.get() ?? {}, { hasLoose: true });
  return [...held, ...loose];
}

/** Strapi counts a polymorphic relation in its link table, without a look at the targets. */
async function linksToOpenTargets(link: Link, { matching, amend }: Lookup): Promise<number[]> {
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
    for (const id of schemaOf(uid) ? await accessibleIds(uid, ids) : ids)
      open.add(keyOf({ uid, id }));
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

/** The ids of the open rows that a query may match, where no condition can tell. */
export function lookUp(lookup: Lookup): Promise<number[] | undefined> | undefined {
  const find = isSystem() ? undefined : search(lookup);
  return find && currentAccess().then(({ everything }) => (everything ? undefined : find()));
}
