import { z } from 'zod';

import { assertAdmitted, assertMayWrite } from '../../isolation/caller/permit';
import { currentReach, forgetReach } from '../../isolation/caller/reach';
import { currentScope, runIn, runUnscoped } from '../../isolation/caller/scope';
import { takeMediaAlong } from '../../isolation/media/relocation';
import type { Move } from '../../isolation/ownership/derive';
import { setParent } from '../../isolation/ownership/move';
import { type Version, versionsOf } from '../../isolation/ownership/versions';
import { accessibleIds } from '../../isolation/reads/visible';
import { unique } from '../../rules/collections';
import type { OwnedType } from '../../rules/schema/owned-types';
import { lockApp, readLocked } from '../../strapi/database/locks';
import { rehearseIf } from '../../strapi/database/rehearsal';
import { atomically } from '../../strapi/database/transactions';
import type { MoveInput, OwnershipChange } from '../../types';
import { documentId, parse } from '../input';
import {
  countMoves,
  destinationInput,
  destinationOf,
  entryNotFound,
  requireOwnedType,
  requireParent,
} from './destination';

const moveInput = destinationInput.extend({
  documentId: z.union([documentId, z.array(documentId).min(1).max(500)], {
    error: 'Expected a documentId, or a list of up to 500',
  }),
});

async function requireVersions(type: OwnedType, documentIds: string[]): Promise<Version[]> {
  const versions = await versionsOf(type.uid, documentIds);
  const visible = await accessibleIds(
    type.uid,
    versions.map(({ id }) => id)
  );
  const found = new Set(versions.filter(({ id }) => visible.has(id)).map((row) => row.documentId));
  if (documentIds.every((id) => found.has(id))) return versions;
  throw entryNotFound(type.uid);
}

async function moveLocked(
  type: OwnedType,
  documentIds: string[],
  destination: string
): Promise<Move[]> {
  // An ownerless entry has no organization to lock; see adopt.
  if ((await currentReach()).everything) await lockApp();
  const involved = await readLocked(async () => {
    forgetReach();
    const versions = await requireVersions(type, documentIds);
    return [...versions, ...(await requireParent(type, destination)).versions];
  });
  await assertMayWrite(type, involved);
  return setParent(type, documentIds, await requireParent(type, destination), takeMediaAlong);
}

export async function move(input: MoveInput): Promise<OwnershipChange> {
  const reach = await currentReach();
  if (!reach.platform) assertAdmitted(reach);
  const parsed = parse(moveInput, input);
  const type = requireOwnedType(parsed.contentType);
  const destination = destinationOf(type, parsed);
  const work = (): Promise<Move[]> =>
    rehearseIf(parsed.dryRun, () =>
      atomically(() => moveLocked(type, unique([parsed.documentId].flat()), destination))
    );
  // Platform staff are unscoped, since narrowing would hide one end of a move across organizations.
  const moves = await (reach.platform
    ? runUnscoped(work)
    : runIn({ ...currentScope(), guarded: true }, work));
  return { moved: countMoves(moves) };
}
