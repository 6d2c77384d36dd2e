import { atLeast } from '../../common/roles';
import { GROUP } from '../../common/uids';
import { roleOver } from '../../core/context/access';
import { currentAccess } from '../../core/context/current-access';
import { isSystem } from '../../core/context/scope';
import { rootGroupIds } from '../../core/ownership/group-tree';
import { groupAsParent, type Parent } from '../../core/ownership/relink';
import { scopedType } from '../../core/plan/registry';
import type { ScopedType } from '../../core/plan/scoped-types';
import { assertOpen } from '../../core/policy/authorize';
import { actionToInsert, roleFor } from '../../core/policy/drafting';
import { isWithinLimits } from '../../core/policy/limits';
import type { DocumentWrite } from '../../core/write/state';
import { askSteps, type WriteSteps } from '../../core/write/steps';
import { mapFields } from '../../strapi/host/components';
import { refusal, refusalAt } from '../../strapi/host/errors';
import { isPrivate } from '../../strapi/host/private-attributes';
import type { DocumentCall } from '../../strapi/patches/documents';
import { isSubmitter, recipientOf } from './rules';

/** The group that receives the caller's submission: the organization's oldest root group. */
async function receivingGroup(type: ScopedType, named: Parent | null | undefined): Promise<Parent> {
  if (named)
    throw refusal(
      'ROLE_TOO_LOW',
      `The sender of a submission picks no owner. Leave "${type.attribute}" out.`
    );
  const organization = recipientOf(type, await currentAccess())?.id as number;

  const [group] = (await rootGroupIds(organization)).sort((a, b) => a - b);
  if (group) return groupAsParent({ group, organization });
  throw refusal(
    'NO_GROUP',
    'This organization has no group to take this. Its owner has to create one.'
  );
}

/**
 * Whether a new row under this parent is accepted as a submission, from a caller without the role
 * to create it.
 */
export async function takesAsSubmission(
  type: ScopedType,
  { versions }: Parent,
  publishedAt: unknown
): Promise<boolean> {
  const access = await currentAccess();
  const recipient = recipientOf(type, access);
  const [owner] = versions;
  if (recipient?.id !== owner.organization || (type.draftAndPublish && publishedAt)) return false;
  const action = actionToInsert(type, publishedAt);
  if (
    atLeast(roleOver(access, owner, type.level), roleFor(type, action)) &&
    isWithinLimits(type, access, owner, action)
  )
    return false;
  const isOpen =
    type.parent === GROUP ? isSubmitter(type, access) : versions.some((one) => one.publishedAt);
  if (isOpen) assertOpen(recipient.state, access.movedTo);
  return isOpen;
}

/**
 * Refuses `private` attributes in a submission. Strapi accepts them as input, but they are where a
 * moderator's decisions go.
 */
export async function assertSubmitsNoPrivate(uid: string, data: unknown): Promise<void> {
  const type = scopedType(uid);
  if (!type?.submissions || !isSubmitter(type, await currentAccess())) return;
  mapFields(uid, data, (field, value) => {
    const isPlace = field.uid === uid && field.attribute === type.attribute;
    if (isPlace || !isPrivate(field.uid, field.attribute)) return value;
    throw refusalAt(
      [field],
      'ROLE_TOO_LOW',
      `"${field.attribute}" is private, and not the sender’s to fill in. Leave it out.`
    );
  });
}

const submissions = new WeakSet<DocumentWrite>();

export const isSubmission = (document: DocumentWrite | undefined): boolean =>
  !!document && submissions.has(document);

const submits = async ({ uid, action }: DocumentCall): Promise<boolean> =>
  action === 'create' &&
  !isSystem() &&
  !!scopedType(uid) &&
  isSubmitter(scopedType(uid), await currentAccess());

/** Lets anyone create an entry of a type with `submissions`, or upload a file for one. */
export const submissionSteps: WriteSteps = {
  takesFromStranger(type, access) {
    if (!isSubmitter(type, access)) return false;
    assertOpen(access.named?.state ?? null, access.movedTo);
    return true;
  },

  async aroundDocument(call) {
    const staysDraft = scopedType(call.uid)?.draftAndPublish && (await submits(call));
    return call.proceed(staysDraft ? { ...call.params, status: 'draft' } : undefined);
  },

  async document(write, call) {
    if (!(await submits(call))) return undefined;
    submissions.add(write);
    // Strapi lets a draft be incomplete, and a sender cannot come back to complete theirs.
    write.validatesFully = true;
    return undefined;
  },

  async groupOfNewEntry(type, data, named) {
    if (!isSubmitter(type, await currentAccess())) return undefined;
    return (await askSteps((steps) => steps.mayBeOwnerless?.(type, data)))
      ? undefined
      : receivingGroup(type, named);
  },

  takesWithoutRole: takesAsSubmission,

  async addedLinks(link, added, { document }) {
    if (!link.exclusive || link.inColumn || added.length === 0 || !isSubmission(document)) return;
    throw refusalAt(
      [link],
      'ROLE_TOO_LOW',
      `"${link.attribute}" would link an entry to this submission alone, so that nobody else could link to it. Leave it out.`
    );
  },
};
