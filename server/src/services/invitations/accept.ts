import { assertOpen } from '../../isolation/caller/permit';
import { currentScope } from '../../isolation/caller/scope';
import { emit } from '../../isolation/directory/events';
import { groupsByDocumentId, organizationById } from '../../isolation/directory/groups';
import { placeOf, recordRole } from '../../isolation/directory/memberships';
import { normalizeEmail } from '../../rules/email';
import { higher } from '../../rules/roles';
import { ACCOUNT_KINDS } from '../../rules/uids';
import { refusal } from '../../strapi/app/errors';
import { readLocked } from '../../strapi/database/locks/turns';
import { from, run, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import type { InvitationService } from '../../types';
import { parse } from '../input';
import { findMembership, join } from '../members/seats';
import { acceptInput } from './inputs';
import { asInvitation, deleteRecord, findRecords, hashOf, isExpired } from './records';
import { senderMayStillInvite } from './sender';

export const acceptInvitation: InvitationService['accept'] = (input) =>
  atomically(async () => {
    const { caller } = currentScope();
    if (caller.kind !== 'user' && caller.kind !== 'adminUser') {
      throw refusal(
        'SIGN_IN_REQUIRED',
        'Register or sign in with the invited address, then accept the invitation.'
      );
    }
    const tokenHash = hashOf(parse(acceptInput, input).token);
    const [found] = await readLocked(async () => {
      const [record] = await findRecords({ tokenHash });
      return (await groupsByDocumentId([record?.userGroup])).map((group) => ({ ...group, record }));
    });
    if (!found)
      throw refusal(
        'INVITATION_INVALID',
        'This invitation does not exist, or was used or withdrawn. Ask for a new one.'
      );
    const { record, ...group } = found;
    if (isExpired(record))
      throw refusal(
        'INVITATION_EXPIRED',
        'This invitation has expired. Ask for it to be sent again.'
      );

    const [email] = await run<string[]>(
      from(tableOf(ACCOUNT_KINDS[caller.kind].uid)).where({ id: caller.id }).pluck('email')
    );
    if (record.kind !== caller.kind || normalizeEmail(email ?? '') !== record.email) {
      throw refusal(
        'INVITATION_FOR_OTHER_ADDRESS',
        'This invitation is for another account. Sign in with the address that it was sent to.'
      );
    }
    assertOpen((await organizationById(group.organization as number)).state);
    if (!(await senderMayStillInvite(record, group)))
      throw refusal(
        'INVITATION_INVALID',
        'Whoever sent this invitation is no longer allowed to. Ask a manager to send it again.'
      );

    await deleteRecord(record);
    const seat = { group, kind: caller.kind, account: caller.id };
    const membership = await findMembership(seat);
    // An invitation never lowers a role.
    const role = higher(membership?.role, record.role);
    await (membership ? recordRole(group, membership, role) : join(seat, role));

    const place = await placeOf(group);
    await emit('invitation.accept', { ...place, invitation: asInvitation(record, place) });
    return { ...place, role };
  });
