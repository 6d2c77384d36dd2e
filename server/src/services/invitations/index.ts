import { assertAdmitted, assertRole } from '../../isolation/caller/permit';
import { currentReach } from '../../isolation/caller/reach';
import { emit } from '../../isolation/directory/events';
import { groupsByDocumentId, ownerOf, requireGroup } from '../../isolation/directory/groups';
import { placeOf } from '../../isolation/directory/memberships';
import { assertQuota } from '../../isolation/directory/quotas';
import { isAccessible } from '../../isolation/reads/visible';
import { unique } from '../../rules/collections';
import { isDocumentId } from '../../rules/ids';
import type { GroupRef } from '../../rules/organization';
import { roleOver } from '../../rules/reach';
import { atLeast } from '../../rules/roles';
import { GROUP } from '../../rules/uids';
import { refusal } from '../../strapi/app/errors';
import { readLocked } from '../../strapi/database/locks/turns';
import { atomically } from '../../strapi/database/transactions';
import type { InvitationDetails, InvitationService, IssuedInvitation, Place } from '../../types';
import { parse } from '../input';
import { assertManages, lockGroup } from '../members/seats';
import { acceptInvitation } from './accept';
import { createInput, listInput } from './inputs';
import { mailInvitation } from './mail';
import {
  asInvitation,
  countPending,
  deleteRecord,
  findRecords,
  type InvitationRecord,
  issueRecord,
  type NewInvitation,
  type Sender,
} from './records';
import { currentSender } from './sender';

async function issue(
  group: GroupRef,
  values: Omit<NewInvitation, 'organization' | keyof Sender>,
  existing: InvitationRecord | undefined,
  event: 'invitation.create' | 'invitation.resend'
): Promise<InvitationDetails> {
  await assertManages(group, values.role, existing?.role ?? values.role);
  const place = await placeOf(group);
  const organization = place.organization?.documentId;
  if (!organization)
    throw refusal('ORGANIZATION_REQUIRED', 'This group has no organization. Give it one first.');
  const sender = await currentSender();
  const { record, token } = await issueRecord({ ...values, organization, ...sender }, existing);
  await assertQuota('invitations', group.organization as number, () => countPending(organization));
  const invitation = asInvitation(record, place);
  await emit(event, { ...place, invitation });
  return { invitation, token };
}

/** The mail goes after the commit, so that a slow or failing server holds up and undoes nothing. */
async function issueAndMail(store: () => Promise<InvitationDetails>): Promise<IssuedInvitation> {
  const details = await atomically(store);
  return { ...details.invitation, token: details.token, mail: await mailInvitation(details) };
}

async function lockInvitation(id: unknown): Promise<{ group: GroupRef; record: InvitationRecord }> {
  assertAdmitted(await currentReach());
  const [found] = await readLocked(async () => {
    const [record] = isDocumentId(id) ? await findRecords({ documentId: id }) : [];
    const [group] = await groupsByDocumentId([record?.userGroup]);
    return group && (await isAccessible(GROUP, group.id))
      ? [{ group, record, organization: group.organization }]
      : [];
  });
  if (found) return found;
  throw refusal(
    'NOT_FOUND',
    'There is no invitation with this documentId that you reach. Check the documentId.'
  );
}

export const invitation: InvitationService = {
  create: (input) =>
    issueAndMail(async () => {
      const values = parse(createInput, input);
      const group = await lockGroup(values.userGroup);
      // Compared here, since MySQL would take an accented address for the plain one.
      const earlier = await findRecords({
        email: values.email,
        userGroup: group.documentId,
        kind: values.kind,
      });
      const existing = earlier.find(({ email }) => email === values.email);
      return issue(
        group,
        { ...values, userGroup: group.documentId },
        existing,
        'invitation.create'
      );
    }),

  resend: (input) =>
    issueAndMail(async () => {
      const { group, record } = await lockInvitation(input.invitation);
      return issue(group, record, record, 'invitation.resend');
    }),

  revoke: (input) =>
    atomically(async () => {
      const { group, record } = await lockInvitation(input.invitation);
      await assertManages(group, record.role);
      await deleteRecord(record);
      const place = await placeOf(group);
      const revoked = asInvitation(record, place);
      await emit('invitation.revoke', { ...place, invitation: revoked });
      return revoked;
    }),

  async list(input = {}) {
    const { organization, userGroup } = parse(listInput, input);
    const reach = await currentReach();
    assertAdmitted(reach);
    if (userGroup) assertRole(reach, ownerOf(await requireGroup(userGroup)), 'manager');
    const own = [...reach.grants.values()].map((grant) => grant.organization.documentId);
    const filters = [
      organization && { organization },
      userGroup && { userGroup },
      !reach.everything && { organization: own },
    ];
    const records = await findRecords({ $and: filters.filter(Boolean) });

    const places = new Map<string, Place>();
    for (const group of await groupsByDocumentId(
      unique(records.map((record) => record.userGroup))
    )) {
      if (atLeast(roleOver(reach, ownerOf(group)), 'manager'))
        places.set(group.documentId, await placeOf(group));
    }
    return records.flatMap((record) => {
      const place = places.get(record.userGroup);
      return place ? [asInvitation(record, place)] : [];
    });
  },

  accept: acceptInvitation,
};
