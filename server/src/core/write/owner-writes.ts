import { unique } from '../../common/collections';
import { additions, isNoChange, parseRelationInput } from '../../common/relation-input';
import type { OwnedType } from '../plan/scoped-types';
import { isSubmitter } from '../../features/sharing/rules';
import { FILE, GROUP } from '../../common/uids';
import type { Data } from '../../strapi/app/entries';
import { refusalAt } from '../../strapi/host/errors';
import { currentReach } from '../context/reach';
import { surroundingGroup } from '../../features/media/ownership/folders';
import { isForOwnAccount, ownerlessIfPersonal } from '../../features/media/uploads/own-pictures';
import { defaultGroup } from '../ownership/default-group';
import { holdParents, parentHold, readHeld } from '../ownership/holds';
import { setParent } from '../ownership/move';
import { orphansAmong } from '../ownership/orphans';
import { findParent, namedAmong, type Parent } from '../ownership/relink';
import { declaredOwners, ownerLink, versionsAround } from '../ownership/versions';
import { actionOn } from './action';
import { closedAmong, notFound, requireTargets, targetOf } from './link-targets';
import { receivingGroup } from '../../features/sharing/submissions';

async function heldGroup(
  type: OwnedType,
  read: () => Promise<Parent | null>
): Promise<Parent | null> {
  const versions = await readHeld(
    GROUP,
    parentHold(type),
    async () => (await read())?.versions ?? []
  );
  return versions.length > 0 ? { versions } : null;
}

export async function currentParent(type: OwnedType, documentId: string): Promise<Parent | null> {
  await holdParents(type, [documentId]);
  const declared =
    actionOn(type.uid)?.parentDocumentId ??
    (await declaredOwners(type, [documentId])).get(documentId)?.parentDocumentId;
  return findParent(type, declared);
}

/** The parent that a write asks for: null to have none, undefined if it does not say. */
export async function namedParent(
  type: OwnedType,
  data: Data,
  documentId?: string
): Promise<Parent | null | undefined> {
  const input = parseRelationInput(data[type.attribute]);
  if (isNoChange(input) || actionOn(type.uid)?.copying) return undefined;
  const link = ownerLink(type);
  const targets = requireTargets(link, additions(input));

  if (targets.length === 0) {
    if ('set' in input) return null;
    const current = documentId === undefined ? null : await currentParent(type, documentId);
    const dropped = input.disconnect.map((item) => targetOf(link, item)?.id);
    return current?.versions.some(({ id }) => dropped.includes(id)) ? null : undefined;
  }

  if ((await closedAmong(targets)).length > 0) throw notFound(link);
  const ids = targets.map(({ id }) => id);
  const versions = await readHeld(type.parent, parentHold(type), () =>
    versionsAround(type.parent, ids)
  );
  if (!ids.every((id) => versions.some((version) => version.id === id))) throw notFound(link);
  if (unique(versions.map((version) => version.documentId)).length > 1) {
    throw refusalAt(
      [link],
      'INVALID_INPUT',
      `"${type.attribute}" decides the owner, so it takes one entry. Name only one.`
    );
  }
  return namedAmong(versions, ids);
}

/** The clone of an orphan has no parent either, and stays with the same group. */
async function groupOfClonedOrphan(type: OwnedType): Promise<Parent | null> {
  const { cloning, documentId } = actionOn(type.uid) ?? {};
  const [group] = cloning && documentId ? (await orphansAmong(type, [documentId])).values() : [];
  return group ? { versions: [group], isLastGroup: true } : null;
}

/** The parent of a new document. */
export async function firstParent(type: OwnedType, data: Data): Promise<Parent | null> {
  const named = await namedParent(type, data);
  if (type.parent !== GROUP) return named ?? groupOfClonedOrphan(type);
  const maySubmit = type.uid === FILE ? !isForOwnAccount(type, data) : type.submissions;
  if (maySubmit && isSubmitter(type, await currentReach())) return receivingGroup(type, named);
  if (named) return named;
  return heldGroup(
    type,
    async () =>
      (await surroundingGroup(type, data)) ??
      defaultGroup(type).catch((error: unknown) => ownerlessIfPersonal(type, data, error))
  );
}

export async function moveIfAsked(
  type: OwnedType,
  documentId: string,
  parent: Parent | null | undefined
): Promise<void> {
  // An orphan may be saved with its empty relation.
  if (parent === null && (await orphansAmong(type, [documentId])).size > 0) return;
  if (parent !== undefined) await setParent(type, [documentId], parent);
}

export async function moveRowIfAsked(type: OwnedType, id: number, data: Data): Promise<void> {
  if (isNoChange(parseRelationInput(data[type.attribute]))) return;
  const [version] = await readHeld(type.uid, 'change', () => versionsAround(type.uid, [id]));
  if (version)
    await moveIfAsked(type, version.documentId, await namedParent(type, data, version.documentId));
}
