import { isDocumentId } from '../../common/ids';
import type { GroupRef } from '../../common/organization';
import { assignmentOf } from '../../common/roles';
import { GROUP } from '../../common/uids';
import { parse } from '../../core/api/input';
import { pagedInput, rangeOf } from '../../core/api/paging';
import { currentAccess } from '../../core/context/current-access';
import { assertIsTenant } from '../../core/policy/authorize';
import { isAccessible } from '../../core/read/visible';
import { readWithMembersLocked } from '../../strapi/database/locks/organizations';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import type { InvitationService } from '../../types';
import { assertManages } from '../members/manage';
import { placeOf } from '../members/memberships';
import { emit } from '../organizations/events';
import { groupsByDocumentId } from '../organizations/groups';
import { acceptInvitation } from './accept';
import { deliver, issue, storeInvitation } from './issue';
import { asInvitations, managedInvitations } from './list';
import { declineInvitation, ownInvitations } from './own';
import { countRecords, deleteRecord, findRecords, type InvitationRecord } from './records';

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
    'There is no invitation with this documentId that you can access. Check the documentId.'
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
      await assertManages(group, assignmentOf(record));
      await deleteRecord(record);
      const place = await placeOf(group);
      const [revoked] = await asInvitations([record]);
      await emit('invitation.revoke', { ...place, invitation: revoked });
      return revoked;
    }),

  async list(input = {}) {
    const where = await managedInvitations(input);
    return asInvitations(await findRecords(where, rangeOf(parse(pagedInput, input).pagination)));
  },

  count: async (input = {}) => countRecords(await managedInvitations(input)),

  accept: acceptInvitation,
  mine: async () => (await ownInvitations()).invitations,
  decline: declineInvitation,
};
