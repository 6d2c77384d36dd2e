import { normalizeEmail } from '../../common/email';
import { ACCOUNT_KINDS, type AccountKind } from '../../common/uids';
import { parse } from '../../core/api/input';
import { loadMemberships } from '../../core/context/memberships';
import { currentScope } from '../../core/context/scope';
import { from, run, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import type { InvitationService, Place } from '../../types';
import type { OwnInvitations } from '../../types/screens';
import { customRoleName } from '../members/assignment';
import { placeOf } from '../members/memberships';
import { hasConfirmedEmail, withTrustedEmail } from '../members/trusted-emails';
import { emit } from '../organizations/events';
import { byIdInput, tokenInput } from './inputs';
import { asInvitations } from './list';
import { deleteRecord, type InvitationRecord, markOf, recordsFor, recordWith } from './records';
import { assertOrganizationIsOpen, lockedRecord } from './usable';

export interface Invitee {
  kind: AccountKind;
  id: number;
  documentId: string;
  email: string;
}

export async function currentInvitee(): Promise<Invitee> {
  const { caller } = currentScope();
  if (caller.kind !== 'user' && caller.kind !== 'adminUser')
    throw refusal(
      'SIGN_IN_REQUIRED',
      'Register or sign in first, with the invited address if there is one.'
    );
  const account = await run<Pick<Invitee, 'documentId' | 'email'> | undefined>(
    from(tableOf(ACCOUNT_KINDS[caller.kind].uid))
      .where({ id: caller.id })
      .first({ documentId: 'document_id', email: 'email' })
  );
  const { documentId = '', email } = account ?? {};
  return { kind: caller.kind, id: caller.id, documentId, email: normalizeEmail(email ?? '') };
}

export const hasTrustedEmail = async (invitee: Invitee): Promise<boolean> =>
  (await withTrustedEmail(invitee.kind, [invitee])).length > 0;

/**
 * The invitations to an account's email address. Anyone can register with any email address, so
 * this finds none unless the account's is trusted or confirmed.
 */
export async function recordsOfInvitee(
  invitee: Invitee,
  where: object = {}
): Promise<InvitationRecord[]> {
  const { kind, email } = invitee;
  const counts = (await hasTrustedEmail(invitee)) || (await hasConfirmedEmail(kind, invitee));
  return counts ? recordsFor(email, { ...where, kind }) : [];
}

export async function ownInvitations(): Promise<OwnInvitations> {
  const invitee = await currentInvitee();
  const invitations: OwnInvitations['invitations'] = [];
  for (const one of await asInvitations(await recordsOfInvitee(invitee)))
    if (one.status === 'pending' && one.organization)
      invitations.push({ ...one, roleName: await customRoleName(one) });
  return { invitations, proved: await hasTrustedEmail(invitee) };
}

/**
 * If the token's invitation is gone and the caller is a member of its organization, that
 * organization. People open their link again in order to get back in.
 */
export async function joinedOrganization(input: unknown): Promise<Place['organization']> {
  const { token } = parse(tokenInput, input);
  if (await recordWith(token)) return null;
  const { organizations } = await loadMemberships(currentScope().caller);
  const own = organizations.find(({ documentId }) => token.endsWith(markOf(documentId)));
  return own ? { documentId: own.documentId, name: own.name, slug: own.slug } : null;
}

export const declineInvitation: InvitationService['decline'] = (input) =>
  atomically(async () => {
    const invitee = await currentInvitee();
    const documentId = parse(byIdInput, input).invitation;
    const found = await lockedRecord(
      async () => (await recordsOfInvitee(invitee, { documentId }))[0]
    );
    if (!found)
      throw refusal(
        'NOT_FOUND',
        'There is no invitation with this documentId that is yours. Check the documentId.'
      );
    const { record, group } = found;
    await assertOrganizationIsOpen(group);
    await deleteRecord(record);
    const place = await placeOf(group);
    const [invitation] = await asInvitations([record]);
    await emit('invitation.decline', { ...place, invitation });
    return invitation;
  });
