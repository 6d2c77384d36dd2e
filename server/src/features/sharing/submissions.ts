import { roleToInsert } from '../../core/policy/drafting';
import { roleOver } from '../../core/context/access';
import { atLeast } from '../../common/roles';
import type { RowKey } from '../../common/rows';
import type { OwnedType } from '../../core/plan/scoped-types';
import { isSubmitter, recipientOf } from './rules';
import { GROUP } from '../../common/uids';
import { mapFields } from '../../strapi/host/components';
import { refusal, refusalAt } from '../../strapi/host/errors';
import { isPrivate } from '../../strapi/host/private-attributes';
import { enterOrganizations } from '../../strapi/database/locks/presence';
import { assertOpen } from '../../core/policy/permit';
import { currentReach } from '../../core/context/reach';
import { currentScope } from '../../core/context/scope';
import { rootGroupIds } from '../../core/ownership/group-tree';
import { groupAsParent, type Parent } from '../../core/ownership/relink';
import { ownedType } from '../../core/plan/registry';

/** The group that takes the caller's submission: the organization's oldest root. */
export async function receivingGroup(
  type: OwnedType,
  named: Parent | null | undefined
): Promise<Parent> {
  if (named)
    throw refusal(
      'ROLE_TOO_LOW',
      `The sender of a submission picks no owner. Leave "${type.attribute}" out.`
    );
  const organization = recipientOf(type, await currentReach())?.id as number;
  await enterOrganizations([organization]);
  const [group] = (await rootGroupIds(organization)).sort((a, b) => a - b);
  if (group) return groupAsParent({ group, organization });
  throw refusal(
    'NO_GROUP',
    'This organization has no group to take this. Its owner has to create one.'
  );
}

/** Whether a new row goes under this parent as a submission, since the caller has no role for it. */
export async function admitsSubmission(
  type: OwnedType,
  { versions }: Parent,
  publishedAt: unknown
): Promise<boolean> {
  const reach = await currentReach();
  const recipient = recipientOf(type, reach);
  const [owner] = versions;
  if (recipient?.id !== owner.organization || (type.draftAndPublish && publishedAt)) return false;
  if (atLeast(roleOver(reach, owner, type.level), roleToInsert(type, publishedAt))) return false;
  const isOpen =
    type.parent === GROUP ? isSubmitter(type, reach) : versions.some((one) => one.publishedAt);
  if (isOpen) assertOpen(recipient.state, reach.movedTo);
  return isOpen;
}

/** Strapi reads a new row back for its answer, and so may the app's hooks. */
export function noteSubmitted(type: OwnedType, id: number): void {
  const [{ uid }, scope] = [type, currentScope()];
  if (!scope.reach || !recipientOf(type, scope.reach)) return;
  scope.submitted ??= new Map();
  scope.submitted.set(uid, [...(scope.submitted.get(uid) ?? []), id]);
}

/** Whether the caller has submitted this row, or uploaded it as a visitor, in this very request. */
export const isJustSubmitted = ({ uid, id }: RowKey): boolean =>
  currentScope().submitted?.get(uid)?.includes(id) === true;

/** Strapi takes `private` attributes as input, and they are where a moderator's decisions go. */
export async function assertSubmitsNoPrivate(uid: string, data: unknown): Promise<void> {
  const type = ownedType(uid);
  if (!type?.submissions || !isSubmitter(type, await currentReach())) return;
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
