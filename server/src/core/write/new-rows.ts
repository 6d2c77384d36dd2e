import { additions, parseRelationInput } from '../../common/relation-input';
import { GROUP } from '../../common/uids';
import type { Data } from '../../strapi/app/entries';
import { lockExclusively } from '../../strapi/database/locks/organizations';
import { lockValues } from '../../strapi/database/locks/values';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { refusal } from '../../strapi/host/errors';
import { insertedId, type Statement } from '../../strapi/patches/calls';
import { roleOver } from '../context/access';
import { currentAccess } from '../context/current-access';
import { noteSubmitted } from '../context/own-rows';
import { storeOwners } from '../ownership/derive';
import { recordOrphans } from '../ownership/orphans';
import { addOwnerLinks, groupAsParent, type Linkable, type Parent } from '../ownership/relink';
import { takenValues } from '../ownership/taken-values';
import { type Version, versionsAround } from '../ownership/versions';
import type { ScopedType } from '../plan/scoped-types';
import { assertMayWrite, noAccess } from '../policy/authorize';
import { actionToInsert } from '../policy/drafting';
import { accessibleIds } from '../read/visible';
import { assertMayBeOwnerless, assertNotTaken, assertParentHasRoom } from './moves';
import { firstParent, inheritedParent, moveIfAsked, namedParent } from './parents';
import { lockNewVersion } from './query-locks';
import { hasMovedEntries, type Write } from './state';
import { type Afterwards, askSteps } from './steps';

// A new row gets its owning group from its parent, or from the other versions of its document. The
// parent is what the owner relation points to: a group, or an entry such as a note's workspace.
// The group is stored twice: by that relation, and in two owner columns that the rule tests.

/** Finds the parent of a new document, and checks that the caller may create an entry under it. */
async function authorizedParent(
  write: Write,
  type: ScopedType,
  data: Data,
  publishedAt: unknown
): Promise<Parent | null> {
  const parent = await firstParent(write, type, data);
  if (!parent && (await askSteps((steps) => steps.mayBeOwnerless?.(type, data)))) return null;
  if (!parent || parent.versions[0].group === null) await assertMayBeOwnerless(type);
  if (!parent) return null;
  if (!(await askSteps((steps) => steps.takesWithoutRole?.(type, parent, publishedAt))))
    await assertMayWrite(type, [parent.versions[0]], actionToInsert(type, publishedAt));
  return parent;
}

/** The group of a version that Strapi is copying, if it is known without a query. */
function copiedGroup({ ownDocument }: Write, type: ScopedType, data: Data): Parent | undefined {
  if (type.parent !== GROUP || !ownDocument?.copying || !ownDocument.owner) return undefined;
  if (hasMovedEntries()) return undefined;
  const [linked] = additions(parseRelationInput(data[type.attribute]));
  return linked?.id === ownDocument.owner.group ? groupAsParent(ownDocument.owner) : undefined;
}

async function linkNewDocument(
  { ownDocument }: Write,
  type: ScopedType,
  version: Linkable,
  parent: Parent
): Promise<void> {
  const [owner] = parent.versions;
  if (!roleOver(await currentAccess(), owner, type.level))
    noteSubmitted({ uid: type.uid, id: version.id });
  if (parent.isLastGroup) {
    const [{ documentId }] = await versionsAround(type.uid, [version.id]);
    await recordOrphans(type, [documentId]);
  } else {
    await addOwnerLinks(type, [{ ...version, draftless: true }], parent);
    await assertParentHasRoom(type, parent);
  }
  // A lifecycle hook may have chosen the parent after Strapi checked the unique values.
  const checkedIn = ownDocument?.uniqueIn;
  const elsewhere = checkedIn !== undefined && checkedIn !== owner.organization;
  if (elsewhere) await lockExclusively([owner.organization]);
  if (type.single) await lockValues(owner.organization, [type.uid]);
  if (type.single || elsewhere) await assertNotTaken(await takenValues(type, [version.id]));
}

/**
 * Puts the owning group into the INSERT, which saves writing the row and its index entries twice.
 * That works for a new document and for a copied version, where the Document Service's data is
 * enough to decide the group. The returned task links the row to its parent.
 */
export async function ownWithInsert(write: Write, statement: Statement): Promise<Afterwards> {
  const { type, query, ownDocument } = write;
  if (!type || query?.method !== 'create') return undefined;

  const data = query.params.data as Data;
  const [values] = statement.data;
  const isNew = ownDocument !== undefined && data.documentId === undefined;
  const parent = isNew
    ? await authorizedParent(write, type, data, values.publishedAt)
    : copiedGroup(write, type, data);
  write.newOwner = parent && parent.versions[0];
  if (!parent) return undefined;

  const [{ group, organization }] = parent.versions;
  Object.assign(values, { [GROUP_COLUMN]: group, [ORGANIZATION_COLUMN]: organization });
  return (result) => {
    const locale = (data.locale as string | undefined) ?? null;
    const row = { id: insertedId(result), locale, publishedAt: data.publishedAt };
    return isNew ? linkNewDocument(write, type, row, parent) : addOwnerLinks(type, [row], parent);
  };
}

/** A new version gets its document's owning group, unless its data gives another parent. */
async function ownNewVersion(
  write: Write,
  type: ScopedType,
  version: Version,
  siblings: Version[],
  data: Data
): Promise<void> {
  if (!write.ownDocument?.owner) {
    const visible = await accessibleIds(
      type.uid,
      siblings.map(({ id }) => id)
    );
    if (visible.size < siblings.length) throw noAccess();
    const publishes = type.draftAndPublish && version.publishedAt;
    await assertMayWrite(type, siblings, publishes ? 'publish' : 'update');
  }
  if (version.group === null) {
    const named = await inheritedParent(write, type, { version, siblings }, data);
    // A new version of an orphan gets the group of the others.
    const owner = named?.versions[0] ?? (type.parent === GROUP ? undefined : siblings[0]);
    if (owner) await storeOwners(type, [{ id: version.id, to: owner }]);
    if (named) await addOwnerLinks(type, [version], named);
  }
  const asked = await namedParent(write, type, data);
  await moveIfAsked(type, { ...version, group: siblings[0].group }, asked ?? undefined);
}

/**
 * Gives an owning group to a row that was inserted without one. The row may be a new document, or a
 * new version of any existing document.
 */
export async function ownAfterInsert(
  write: Write,
  type: ScopedType,
  id: number,
  data: Data
): Promise<void> {
  const versions = await versionsAround(type.uid, [id]);
  const version = versions.find((other) => other.id === id);
  if (!version)
    throw refusal(
      'INVALID_INPUT',
      `An entry of ${type.uid} needs a documentId. Leave it out to get one.`
    );
  const siblings = versions.filter((other) => other !== version || other.group !== null);
  if (siblings.length > 0) return ownNewVersion(write, type, version, siblings, data);

  const parent = await authorizedParent(write, type, data, version.publishedAt);
  // Another write may be creating a document with the same documentId.
  const chosen = data.documentId === undefined ? [] : [`${type.uid} ${version.documentId}`];
  if (await lockValues(parent?.versions[0].organization ?? null, chosen)) {
    await lockNewVersion(type, [version.documentId], data);
    return ownAfterInsert(write, type, id, data);
  }
  if (!parent) return;
  await storeOwners(type, [{ id, to: parent.versions[0] }]);
  await linkNewDocument(write, type, version, parent);
}
