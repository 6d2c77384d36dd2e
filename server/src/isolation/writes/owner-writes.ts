import { unique } from '../../domain/collections';
import type { OwnedType } from '../../domain/owned-types';
import { additions, isNoChange, parseRelationInput } from '../../domain/relation-input';
import { GROUP } from '../../domain/uids';
import type { Data } from '../../platform/entity-manager';
import { refusal } from '../../platform/errors';
import { readLocked } from '../../platform/locks';
import { assertMayWrite, outOfReach } from '../caller/permit';
import { surroundingGroup } from '../media/folders';
import { defaultGroup } from '../ownership/default-group';
import { storeOwners } from '../ownership/derive';
import {
  assertMayBeOwnerless,
  assertNotTaken,
  assertParentHasRoom,
  setParent,
} from '../ownership/move';
import {
  addOwnerLinks,
  findParent,
  groupAsParent,
  type Linkable,
  namedAmong,
  type Parent,
} from '../ownership/relink';
import { takenValues } from '../ownership/taken-values';
import { declaredOwners, ownerLink, versionsAround } from '../ownership/versions';
import { accessibleIds } from '../reads/visible';
import { actionOn } from './action';
import { closedAmong, notFound, requireTargets, targetOf } from './link-targets';

async function lockedParent(read: () => Promise<Parent | null>): Promise<Parent | null> {
  const versions = await readLocked(async () => (await read())?.versions ?? []);
  return versions.length > 0 ? { versions } : null;
}

async function currentParent(type: OwnedType, documentId: string): Promise<Parent | null> {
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
  const versions = await readLocked(() => versionsAround(type.parent, ids));
  if (!ids.every((id) => versions.some((version) => version.id === id))) throw notFound(link);
  if (unique(versions.map((version) => version.documentId)).length > 1) {
    throw refusal(
      'INVALID_INPUT',
      `"${type.attribute}" decides the owner, so it takes one entry. Name only one.`
    );
  }
  return namedAmong(versions, ids);
}

/** The parent of a new document. */
export async function firstParent(type: OwnedType, data: Data): Promise<Parent | null> {
  const named = await namedParent(type, data);
  if (named || type.parent !== GROUP) return named ?? null;
  return lockedParent(async () => (await surroundingGroup(type, data)) ?? defaultGroup(type));
}

async function stamp(type: OwnedType, version: Linkable, parent: Parent | null): Promise<void> {
  if (!parent) return;
  await addOwnerLinks(type, [version], parent);
  await storeOwners(type, [{ id: version.id, to: parent.versions[0] }]);
}

async function ownNewDocument(type: OwnedType, version: Linkable, data: Data): Promise<void> {
  const parent = await firstParent(type, data);
  if (!parent || parent.versions[0].group === null) await assertMayBeOwnerless(type);
  if (!parent) return;
  await assertMayWrite(type, [parent.versions[0]]);
  await stamp(type, { ...version, draftless: true }, parent);
  await assertParentHasRoom(type, parent);
  // A lifecycle hook may have chosen the parent after Strapi checked the unique values.
  const checkedIn = actionOn(type.uid)?.uniqueIn;
  const elsewhere = checkedIn !== undefined && checkedIn !== parent.versions[0].organization;
  if (type.single || elsewhere) await assertNotTaken(await takenValues(type, [version.id]));
}

async function moveIfAsked(
  type: OwnedType,
  documentId: string,
  parent: Parent | null | undefined
): Promise<void> {
  if (parent !== undefined) await setParent(type, [documentId], parent);
}

/** The group of a version that Strapi is copying, where that takes no query to find. */
function copiedGroup(type: OwnedType, data: Data): Parent | undefined {
  const action = actionOn(type.uid);
  if (type.parent !== GROUP || !action?.copying || !action.owner) return undefined;
  const [linked] = additions(parseRelationInput(data[type.attribute]));
  return linked?.id === action.owner.group ? groupAsParent(action.owner) : undefined;
}

/** Gives a new row its owner: the document's if it is a new version, else the one asked for. */
export async function ownNewRow(type: OwnedType, id: number, data: Data): Promise<void> {
  // The two common cases, in which the Document Service's data says all there is to know.
  const row = {
    id,
    locale: (data.locale as string | undefined) ?? null,
    publishedAt: data.publishedAt,
  };
  if (actionOn(type.uid) && data.documentId === undefined) return ownNewDocument(type, row, data);
  const group = copiedGroup(type, data);
  if (group) return stamp(type, row, group);

  const versions = await readLocked(() => versionsAround(type.uid, [id]));
  const version = versions.find((other) => other.id === id);
  if (!version)
    throw refusal(
      'INVALID_INPUT',
      `An entry of ${type.uid} needs a documentId. Leave it out to get one.`
    );
  const siblings = versions.filter((other) => other !== version || other.group !== null);
  if (siblings.length === 0) return ownNewDocument(type, version, data);

  if (!actionOn(type.uid)?.owner) {
    const visible = await accessibleIds(
      type.uid,
      siblings.map((sibling) => sibling.id)
    );
    if (visible.size < siblings.length) throw outOfReach();
    await assertMayWrite(type, siblings);
  }
  if (version.group === null) {
    const parent = await currentParent(type, version.documentId);
    const copied = additions(parseRelationInput(data[type.attribute])).map((item) => item.id);
    await stamp(type, version, parent && namedAmong(parent.versions, copied));
  }
  // A new version that leaves the relation empty keeps the document's owner.
  await moveIfAsked(type, version.documentId, (await namedParent(type, data)) ?? undefined);
}

export async function moveRowIfAsked(type: OwnedType, id: number, data: Data): Promise<void> {
  if (isNoChange(parseRelationInput(data[type.attribute]))) return;
  const [version] = await readLocked(() => versionsAround(type.uid, [id]));
  if (version)
    await moveIfAsked(type, version.documentId, await namedParent(type, data, version.documentId));
}
