import map from 'lodash/map.js';

import { unique } from '../../common/collections';
import type { GroupRef } from '../../common/organization';
import { GROUP, ORGANIZATION } from '../../common/uids';
import { parse } from '../../core/api/input';
import { currentAccess } from '../../core/context/current-access';
import { inBatches } from '../../core/ownership/versions';
import { assertAnyRole, assertIsTenant } from '../../core/policy/authorize';
import { from, tableOf } from '../../strapi/database/sql';
import type { Invitation, Place } from '../../types';
import { placesOf } from '../members/memberships';
import {
  groupIdsGranted,
  groupsByDocumentId,
  ownerOf,
  requireGroup,
} from '../organizations/groups';
import { listInput } from './inputs';
import { asInvitation, type InvitationRecord, isExpired } from './records';
import { senderTest } from './sender';

/** The `where` for the invitations to groups that the caller manages, narrowed by their filter. */
export async function managedInvitations(filter: unknown): Promise<object> {
  const { organization, userGroup } = parse(listInput, filter);
  const access = await currentAccess();
  assertIsTenant(access);
  if (userGroup) assertAnyRole(access, ownerOf(await requireGroup(userGroup)), 'manager');
  const grants = [...access.grants.values()];
  const groups = from(tableOf(GROUP)).select('document_id');
  if (!access.everything) groups.whereIn('id', groupIdsGranted(grants, 'manager'));
  const filters = [
    organization && { organization },
    userGroup && { userGroup },
    !access.everything && { organization: map(grants, 'organization.documentId') },
    { userGroup: { $in: groups } },
  ];
  return { $and: filters.filter(Boolean) };
}

/** Gives each record its status. It leaves out those whose group is gone. */
export async function asInvitations(records: InvitationRecord[]): Promise<Invitation[]> {
  const groups = await groupsByDocumentId(unique(map(records, 'userGroup')));
  const byDocumentId = new Map(groups.map((group) => [group.documentId, group]));
  const places = await placesOf(groups);
  const inactive = await inBatches<string, string>(unique(map(records, 'organization')), (batch) =>
    from(tableOf(ORGANIZATION))
      .where({ state: 'inactive' })
      .whereIn('document_id', batch)
      .pluck('document_id')
  );
  const faultOfSender = senderTest();
  async function reasonOf(
    record: InvitationRecord,
    group: GroupRef
  ): Promise<Invitation['reason']> {
    if (isExpired(record)) return undefined;
    if (inactive.includes(record.organization)) return 'organizationInactive';
    return faultOfSender(record, group);
  }
  const shown: Invitation[] = [];
  for (const record of records) {
    const group = byDocumentId.get(record.userGroup);
    if (group)
      shown.push(
        asInvitation(record, places.get(group.id) as Place, await reasonOf(record, group))
      );
  }
  return shown;
}
