import map from 'lodash/map.js';

import { unique } from '../../common/collections';
import { toRowId } from '../../common/ids';
import { additions, isNoChange, parseRelationInput } from '../../common/relation-input';
import { GROUP } from '../../common/uids';
import type { Data } from '../../strapi/app/entries';
import { documentIdsOf } from '../../strapi/database/pages';
import { refusalAt, refusalCodeOf } from '../../strapi/host/errors';
import { orphansAmong } from '../ownership/orphans';
import { findParent, namedAmong, type Parent } from '../ownership/relink';
import { declaredOwners, ownerLink, type Version, versionsAround } from '../ownership/versions';
import type { ScopedType } from '../plan/scoped-types';
import { defaultGroup } from './default-group';
import {
  inaccessibleAmong,
  linkedTargets,
  notFound,
  requireTargets,
  targetOf,
} from './link-targets';
import { lockParent, parentLockMode, readLockedRows } from './locks';
import { setLockedParent } from './moves';
import { hasMovedEntries, type Write } from './state';
import { askSteps } from './steps';
import { setParentOfVersions } from './version-parents';

async function currentParent(
  { ownDocument }: Write,
  type: ScopedType,
  documentId: string
): Promise<Parent | null> {
  const remembered = ownDocument?.parentDocumentId;
  if (remembered && !hasMovedEntries()) return findParent(type, remembered);
  const declared =
    (await declaredOwners(type, [documentId])).get(documentId)?.parentDocumentId ?? remembered;
  return findParent(type, declared);
}

/**
 * The parent of a new version. A copy keeps the parent of its source, if that is in the document's
 * owning group. Any other version gets the document's.
 */
export async function inheritedParent(
  write: Write,
  type: ScopedType,
  { version, siblings }: { version: Version; siblings: Version[] },
  data: Data
): Promise<Parent | null> {
  const sent = additions(parseRelationInput(data[type.attribute])).flatMap(
    ({ id }) => toRowId(id) ?? []
  );
  const isCopy = write.ownDocument?.copying && type.parent !== GROUP;
  // Strapi leaves the link out of a copy if the parent lacks the copy's locale or status.
  const source =
    isCopy && sent.length === 0 && siblings.find(({ locale }) => locale === version.locale);
  const ids = source ? map(await linkedTargets(ownerLink(type), source.id), 'id') : sent;
  const copied = isCopy
    ? await readLockedRows(type.parent, parentLockMode(type), () =>
        versionsAround(type.parent, ids)
      )
    : [];
  const fits = documentIdsOf(copied).length === 1 && copied[0].group === siblings[0].group;
  const parent = fits ? { versions: copied } : await currentParent(write, type, version.documentId);
  return parent && namedAmong(parent.versions, sent);
}

/** The parent that a write's data asks for: null to remove it, undefined to leave it as it is. */
export async function namedParent(
  write: Write,
  type: ScopedType,
  data: Data,
  documentId?: string
): Promise<Parent | null | undefined> {
  const input = parseRelationInput(data[type.attribute]);
  if (isNoChange(input) || write.ownDocument?.copying) return undefined;
  const link = ownerLink(type);
  const targets = requireTargets(link, additions(input));

  if (targets.length === 0) {
    if ('set' in input) return null;
    const current = documentId === undefined ? null : await currentParent(write, type, documentId);
    const dropped = input.disconnect.map((item) => targetOf(link, item)?.id);
    return current?.versions.some(({ id }) => dropped.includes(id)) ? null : undefined;
  }

  if ((await inaccessibleAmong(targets)).length > 0) throw notFound(link);
  const ids = targets.map(({ id }) => id);
  const versions = await readLockedRows(type.parent, parentLockMode(type), () =>
    versionsAround(type.parent, ids)
  );
  if (!ids.every((id) => versions.some((version) => version.id === id))) throw notFound(link);
  if (unique(versions.map((version) => version.documentId)).length > 1) {
    throw refusalAt(
      [link],
      'INVALID_INPUT',
      `"${type.attribute}" decides the owning group, so it takes one entry. Name only one.`
    );
  }
  return namedAmong(versions, ids);
}

/** The clone of an orphan has no parent either, and stays with the same group. */
async function groupOfClonedOrphan(
  { ownDocument }: Write,
  type: ScopedType
): Promise<Parent | null> {
  const documentId = ownDocument?.action === 'clone' && ownDocument.documentId;
  const [group] = documentId ? (await orphansAmong(type, [documentId])).values() : [];
  return group ? { versions: [group], isLastGroup: true } : null;
}

const NO_CHOICE = ['NO_GROUP', 'ROLE_TOO_LOW', 'GROUP_REQUIRED'];

async function unnamedGroup(type: ScopedType, data: Data): Promise<Parent | null> {
  try {
    return await defaultGroup(type);
  } catch (error) {
    const hasNoChoice = NO_CHOICE.includes(refusalCodeOf(error) ?? '');
    if (hasNoChoice && (await askSteps((steps) => steps.mayBeOwnerless?.(type, data)))) return null;
    throw error;
  }
}

/** The parent of a new document: the one in its data, or else the caller's default group. */
export async function firstParent(
  write: Write,
  type: ScopedType,
  data: Data
): Promise<Parent | null> {
  const named = await namedParent(write, type, data);
  if (type.parent !== GROUP) return named ?? groupOfClonedOrphan(write, type);
  const parent =
    (await askSteps((steps) => steps.groupOfNewEntry?.(type, data, named))) ??
    named ??
    (await unnamedGroup(type, data));
  // If the group is deleted before this lock, the foreign key of the link to it refuses the write.
  if (parent) await lockParent(type, parent);
  return parent;
}

export async function moveIfAsked(
  type: ScopedType,
  version: Version,
  parent: Parent | null | undefined
): Promise<void> {
  if (parent) return setParentOfVersions(type, [version], parent);
  // An orphan has lost its parent (ownership/orphans.ts), so it may be saved without one.
  if (parent === null && (await orphansAmong(type, [version.documentId])).size === 0)
    await setLockedParent(type, [version.documentId], null);
}

export async function moveRowIfAsked(
  write: Write,
  type: ScopedType,
  id: number,
  data: Data
): Promise<void> {
  if (isNoChange(parseRelationInput(data[type.attribute]))) return;
  const version = (await versionsAround(type.uid, [id])).find((row) => row.id === id);
  if (version)
    await moveIfAsked(type, version, await namedParent(write, type, data, version.documentId));
}
