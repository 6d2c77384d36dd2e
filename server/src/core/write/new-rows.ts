import { additions, parseRelationInput } from '../../common/relation-input';
import { GROUP } from '../../common/uids';
import { assertOffered } from '../../features/locales/organization-locales';
import { isForOwnAccount } from '../../features/media/uploads/own-pictures';
import { admitsSubmission, noteSubmitted } from '../../features/sharing/submissions';
import type { Data } from '../../strapi/app/entries';
import { enterAlone } from '../../strapi/database/locks/presence';
import { lockNames } from '../../strapi/database/locks/slots';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import type { Call, WriteMethod } from '../../strapi/hooks/entity-manager';
import { insertedId, type Statement } from '../../strapi/hooks/query-hooks';
import { createStepSlot } from '../../strapi/host/context';
import { refusal } from '../../strapi/host/errors';
import { storeOwners } from '../ownership/derive';
import { readHeld } from '../ownership/holds';
import { assertMayBeOwnerless, assertNotTaken, assertParentHasRoom } from '../ownership/move';
import { recordOrphans } from '../ownership/orphans';
import {
  addOwnerLinks,
  groupAsParent,
  type Linkable,
  namedAmong,
  type Parent,
} from '../ownership/relink';
import { takenValues } from '../ownership/taken-values';
import { versionsAround } from '../ownership/versions';
import type { OwnedType } from '../plan/scoped-types';
import { roleToDraft, roleToInsert } from '../policy/drafting';
import { assertMayWrite, outOfReach } from '../policy/permit';
import { accessibleIds } from '../read/visible';
import { actionOn } from './action';
import { currentParent, firstParent, moveIfAsked, namedParent } from './owner-writes';
import type { Afterwards } from './steps';

/** A `create` of an owned type in progress. */
interface Creation {
  call: Call<WriteMethod>;
  /** Whether the row got its owner, or none, along with its insert. */
  settled?: boolean;
}

const creation = createStepSlot<Creation>();

export const createOwned = (call: Call<WriteMethod>): Promise<unknown> =>
  creation.run({ call }, call.proceed);

/** The parent of a new document, once it is sure that the caller may put one there. */
async function admittedParent(
  type: OwnedType,
  data: Data,
  { publishedAt, locale }: { publishedAt?: unknown; locale?: unknown }
): Promise<Parent | null> {
  const parent = await firstParent(type, data);
  if (!parent && isForOwnAccount(type, data)) return null;
  if (!parent || parent.versions[0].group === null) await assertMayBeOwnerless(type);
  if (!parent) return null;
  const [owner] = parent.versions;
  if (!(await admitsSubmission(type, parent, publishedAt)))
    await assertMayWrite(type, [owner], roleToInsert(type, publishedAt));
  await assertOffered(type, [owner], locale);
  return parent;
}

/** The group of a version that Strapi is copying, where that takes no query to find. */
function copiedGroup(type: OwnedType, data: Data): Parent | undefined {
  const action = actionOn(type.uid);
  if (type.parent !== GROUP || !action?.copying || !action.owner) return undefined;
  const [linked] = additions(parseRelationInput(data[type.attribute]));
  return linked?.id === action.owner.group ? groupAsParent(action.owner) : undefined;
}

async function storeOwner(type: OwnedType, id: number, parent: Parent | null): Promise<void> {
  if (parent) await storeOwners(type, [{ id, to: parent.versions[0] }]);
}

async function linkNewDocument(
  type: OwnedType,
  version: Linkable,
  parent: Parent | null
): Promise<void> {
  if (!parent) return;
  noteSubmitted(type, version.id);
  if (parent.isLastGroup) {
    const [{ documentId }] = await versionsAround(type.uid, [version.id]);
    await recordOrphans(type, [documentId]);
  } else {
    await addOwnerLinks(type, [{ ...version, draftless: true }], parent);
    await assertParentHasRoom(type, parent);
  }
  // A lifecycle hook may have chosen the parent after Strapi checked the unique values.
  const checkedIn = actionOn(type.uid)?.uniqueIn;
  const [{ organization }] = parent.versions;
  const elsewhere = checkedIn !== undefined && checkedIn !== organization;
  if (elsewhere) await enterAlone([organization]);
  if (type.single) await lockNames(organization, [type.uid]);
  if (type.single || elsewhere) await assertNotTaken(await takenValues(type, [version.id]));
}

/** For a row that was inserted without an owner, and may be a version of any document. */
async function ownAfterInsert(type: OwnedType, id: number, data: Data): Promise<void> {
  const versions = await readHeld(type.uid, 'change', () => versionsAround(type.uid, [id]));
  const version = versions.find((other) => other.id === id);
  if (!version)
    throw refusal(
      'INVALID_INPUT',
      `An entry of ${type.uid} needs a documentId. Leave it out to get one.`
    );
  const siblings = versions.filter((other) => other !== version || other.group !== null);
  if (siblings.length === 0) {
    const parent = await admittedParent(type, data, version);
    // Another write may be creating a document with the same documentId.
    const claim = data.documentId === undefined ? [] : [`${type.uid} ${version.documentId}`];
    if (await lockNames(parent?.versions[0].organization ?? null, claim))
      return ownAfterInsert(type, id, data);
    await storeOwner(type, id, parent);
    return linkNewDocument(type, version, parent);
  }

  if (!actionOn(type.uid)?.owner) {
    const visible = await accessibleIds(
      type.uid,
      siblings.map((sibling) => sibling.id)
    );
    if (visible.size < siblings.length) throw outOfReach();
    await assertMayWrite(type, siblings, version.publishedAt ? 'member' : roleToDraft(type));
  }
  if (!actionOn(type.uid)?.copying) await assertOffered(type, siblings, version.locale);
  if (version.group === null) {
    const parent = await currentParent(type, version.documentId);
    const copied = additions(parseRelationInput(data[type.attribute])).map((item) => item.id);
    const named = parent && namedAmong(parent.versions, copied);
    // A new version of an orphan gets the group of the others.
    const owner = named?.versions[0] ?? (type.parent === GROUP ? undefined : siblings[0]);
    if (owner) await storeOwners(type, [{ id, to: owner }]);
    if (named) await addOwnerLinks(type, [version], named);
  }
  // A new version that leaves the relation empty keeps the document's owner.
  await moveIfAsked(type, version.documentId, (await namedParent(type, data)) ?? undefined);
}

/**
 * In the two common cases the Document Service's data says all there is to know. The owner then
 * goes into the insert, which saves writing the row and its index entries a second time. The
 * result links the row: in the same step, so that no other write can move the parent in between.
 */
export async function ownWithInsert(type: OwnedType, statement: Statement): Promise<Afterwards> {
  const current = creation.get();
  if (current?.call.uid !== type.uid) return undefined;
  // Read only now, because the app's beforeCreate hooks may have replaced it.
  const data = current.call.params.data as Data;
  const isNew = actionOn(type.uid) !== undefined && data.documentId === undefined;
  const parent = isNew
    ? await admittedParent(type, data, statement.data[0])
    : copiedGroup(type, data);
  current.settled = parent !== undefined;
  if (!parent) return undefined;

  const [{ group, organization }] = parent.versions;
  Object.assign(statement.data[0], { [GROUP_COLUMN]: group, [ORGANIZATION_COLUMN]: organization });
  return (result) => {
    const locale = (data.locale as string | undefined) ?? null;
    const row = { id: insertedId(result), locale, publishedAt: data.publishedAt };
    return isNew ? linkNewDocument(type, row, parent) : addOwnerLinks(type, [row], parent);
  };
}

/** Gives a new row its owner: the document's if it is a new version, else the one asked for. */
export async function ownNewRow(type: OwnedType, id: number, data: Data): Promise<void> {
  const current = creation.get();
  if (current?.call.uid !== type.uid || !current.settled) await ownAfterInsert(type, id, data);
}
