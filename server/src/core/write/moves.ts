import { groupBy, unique } from '../../common/collections';
import type { Fault } from '../../common/panel-refusals';
import { lockExclusively } from '../../strapi/database/locks/organizations';
import { countOf } from '../../strapi/database/sql';
import { refusalAt } from '../../strapi/host/errors';
import { currentAccess } from '../context/current-access';
import { isSystem } from '../context/scope';
import { type CrossLink, crossLinksAt } from '../ownership/cross-links';
import { derive, type Move, organizationsOf } from '../ownership/derive';
import { recordOrphans } from '../ownership/orphans';
import { type Parent, relink } from '../ownership/relink';
import { type TakenValue, takenValues } from '../ownership/taken-values';
import { ownerLink, ownerLinks, versionsOf } from '../ownership/versions';
import type { ScopedType } from '../plan/scoped-types';
import { assertMayWrite } from '../policy/authorize';
import { contributesSomewhere } from '../policy/drafting';
import { platformMayOwn } from './default-group';
import { linkInUse } from './link-targets';
import { keepParentsTogether } from './split-parents';
import { noteMove } from './state';
import { runSteps } from './steps';
import { lockForWrite } from './write-locks';

/** Error details may list entries that a tenant cannot see, so only platform callers get them. */
async function listFor(key: string, items: unknown[]): Promise<object> {
  return (await currentAccess()).platform ? { [key]: items } : {};
}

const fieldsOf = (faults: Array<CrossLink | TakenValue>): Fault[] =>
  faults.flatMap(({ contentType: uid, attribute }) => (attribute ? { uid, attribute } : []));

export async function assertNoCrossLinks(links: CrossLink[]): Promise<void> {
  if (links.length === 0) return;
  const places = unique(
    links.map(({ contentType, attribute }) => `"${attribute}" of ${contentType}`)
  );
  throw refusalAt(
    fieldsOf(links),
    'LINK_ACROSS_ORGANIZATIONS',
    `This would link entries of two organizations, in ${places.join(', ')}. ` +
      'Remove the link, or use an entry of the same organization. Before a move, publish that change too.',
    await listFor('links', links)
  );
}

export async function assertNotTaken(values: TakenValue[]): Promise<void> {
  if (values.length === 0) return;
  const problems = values.map(({ contentType, attribute }) =>
    attribute
      ? `an entry of ${contentType} with the same "${attribute}"`
      : `its one entry of ${contentType}`
  );
  throw refusalAt(
    fieldsOf(values),
    'VALUE_TAKEN',
    `The organization already has ${unique(problems).join(', and ')}. Change or delete one of the two first.`,
    await listFor('values', values)
  );
}

const arrives = ({ from, to }: Move): boolean =>
  to.organization !== null && to.organization !== from.organization;

/** Refuses moves that the caller may not make, or that break a rule of the new organization. */
export async function validateMoves(moves: Move[]): Promise<void> {
  // A concurrent write in either organization could add a link or a unique value that these checks
  // would miss.
  await lockExclusively(organizationsOf(moves.filter(arrives)));
  const byType = groupBy(moves, (move) => move.type);
  for (const [type, own] of byType) {
    await assertMayWrite(
      type,
      own.flatMap(({ from, to }) => (to.group === null ? [from] : [from, to])),
      'move'
    );
  }
  await keepParentsTogether(moves);

  const links: CrossLink[][] = [];
  const values: TakenValue[][] = [];
  for (const [type, own] of byType) {
    const arriving = own.filter(arrives).map(({ id }) => id);
    links.push(await crossLinksAt(type.uid, arriving));
    values.push(await takenValues(type, arriving));
  }
  await assertNoCrossLinks(links.flat());
  await assertNotTaken(values.flat());
  if (moves.length === 0) return;
  noteMove();
  await runSteps((steps) => steps.moved?.(moves));
}

export async function assertMayBeOwnerless(type: ScopedType): Promise<void> {
  if (isSystem()) return;
  if ((await currentAccess()).everything && (await platformMayOwn(type))) return;
  throw refusalAt(
    [{ uid: type.uid, attribute: type.attribute }],
    'OWNER_REQUIRED',
    `An entry of ${type.uid} needs a "${type.attribute}", which decides who owns it. ` +
      `Give the documentId of one that you can access as data.${type.attribute}.`
  );
}

/** Refuses a second document under a one-to-one parent. Call it after writing the link. */
export async function assertParentHasRoom(type: ScopedType, parent: Parent): Promise<void> {
  const link = ownerLink(type);
  if (!link.exclusive) return;
  const children = ownerLinks(type).whereIn(
    'p.id',
    parent.versions.map(({ id }) => id)
  );
  if ((await countOf(children, 'v.document_id')) > 1) throw linkInUse(link);
}

type Follow = (moves: Move[]) => Promise<Move[]>;

/** Takes the locks for giving these documents another parent. Returns whether any was new. */
export const lockMove = (
  type: ScopedType,
  documentIds: readonly string[],
  parent: Parent | null
): Promise<boolean> =>
  lockForWrite({
    uid: type.uid,
    stored: () => versionsOf(type.uid, documentIds),
    data: { [type.attribute]: parent?.versions[0].id ?? null },
    effect: 'changes',
  });

/**
 * Gives existing documents another parent. All their versions, locales and dependants move to its
 * owning group together. Call it within `atomically`. `follow` can move further entries before the
 * moves are validated.
 */
export async function setParent(
  type: ScopedType,
  documentIds: readonly string[],
  parent: Parent | null,
  follow?: Follow
): Promise<Move[]> {
  if (documentIds.length > 0) await lockMove(type, documentIds, parent);
  return setLockedParent(type, documentIds, parent, follow);
}

/** `setParent` for a write that has taken its locks already. */
export async function setLockedParent(
  type: ScopedType,
  documentIds: readonly string[],
  parent: Parent | null,
  follow: Follow = async () => []
): Promise<Move[]> {
  if (documentIds.length === 0) return [];
  if (!parent || parent.versions[0].group === null) await assertMayBeOwnerless(type);
  const relinked = await relink(type, documentIds, parent);
  if (relinked) noteMove();
  // A new parent in the same group is no move, so `validateMoves` would not see it. But here the
  // published versions get it too, which a contributor may not cause.
  if (relinked && contributesSomewhere(await currentAccess()))
    await assertMayWrite(type, await versionsOf(type.uid, documentIds), 'move');
  await (parent ? assertParentHasRoom(type, parent) : recordOrphans(type, documentIds));
  const derived = await derive(type, documentIds);
  const moves = derived.concat(await follow(derived));
  await validateMoves(moves);
  return moves;
}
