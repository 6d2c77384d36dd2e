import { unique } from '../../common/collections';
import { isDocumentId } from '../../common/ids';
import type { GroupRef } from '../../common/organization';
import { atLeast } from '../../common/roles';
import { GROUP } from '../../common/uids';
import { parse } from '../../core/api/input';
import { roleOver } from '../../core/context/access';
import { currentAccess } from '../../core/context/current-access';
import { assertIsTenant, assertRole } from '../../core/policy/authorize';
import { isAccessible } from '../../core/read/visible';
import { readWithMembersLocked } from '../../strapi/database/locks/organizations';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import type { InvitationService, Place } from '../../types';
import { assertManages } from '../members/manage';
import { placeOf } from '../members/memberships';
import { emit } from '../organizations/events';
import { groupsByDocumentId, ownerOf, requireGroup } from '../organizations/groups';
import { acceptInvitation } from './accept';
import { listInput } from './inputs';
import { deliver, issue, storeInvitation } from './issue';
import { declineInvitation, ownInvitations } from './own';
import { asInvitation, deleteRecord, findRecords, type InvitationRecord } from './records';

async function lockInvitation(id: unknown): Promise<{ group: GroupRef; record: InvitationRecord }> {
  assertIsTenant(await currentAccess());
  const [found] = await readWithMembersLocked(async () => {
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
  create: (input) => atomically(() => storeInvitation(input)).then(deliver),

  resend: (input) =>
    atomically(async () => {
      const { group, record } = await lockInvitation(input.invitation);
      return issue(group, record, record, 'invitation.resend');
    }).then(deliver),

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
    const access = await currentAccess();
    assertIsTenant(access);
    if (userGroup) assertRole(access, ownerOf(await requireGroup(userGroup)), 'manager');
    const own = [...access.grants.values()].map((grant) => grant.organization.documentId);
    const filters = [
      organization && { organization },
      userGroup && { userGroup },
      !access.everything && { organization: own },
    ];
    const records = await findRecords({ $and: filters.filter(Boolean) });

    const places = new Map<string, Place>();
    for (const group of await groupsByDocumentId(
      unique(records.map((record) => record.userGroup))
    )) {
      if (atLeast(roleOver(access, ownerOf(group)), 'manager'))
        places.set(group.documentId, await placeOf(group));
    }
    return records.flatMap((record) => {
      const place = places.get(record.userGroup);
      return place ? [asInvitation(record, place)] : [];
    });
  },

  accept: acceptInvitation,
  mine: async () => (await ownInvitations()).invitations,
  decline: declineInvitation,
};
