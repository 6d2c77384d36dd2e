import { normalizeEmail } from '../../common/email';
import { type AccountKind, INVITATION, REMOVAL } from '../../common/uids';
import { recordsOf } from '../organizations/records';
import type { Membership } from './members';

// An older invitation must not undo a removal or demotion, so invitations to the member's email
// address are deleted. That is not enough: a join link must stay for others, and an account can
// change its email address. So a removal record also bars the account from all of the
// organization's older invitations.

const invitations = recordsOf(INVITATION);
const removals = recordsOf(REMOVAL);

/** Deletes the invitations to a member's email address that match both `where` and `ends`. */
export async function endInvitationsTo<Invited>(
  { kind, email }: Membership,
  where: object,
  ends: (invited: Invited) => boolean = () => true
): Promise<void> {
  const normalized = normalizeEmail(email ?? '');
  if (!normalized) return;
  await invitations(async (records) => {
    // Compare the email address again in JavaScript, because MySQL ignores accents.
    for (const invited of await records.findMany({ where: { ...where, kind, email: normalized } }))
      if (invited.email === normalized && ends(invited))
        await records.delete({ where: { id: invited.id } });
  });
}

/** Call with the organization locked, when a membership ends or gets a lower role. */
export async function closeInvitations(organization: string, member: Membership): Promise<void> {
  const { kind, documentId: account } = member;
  // Keep an invitation that the member sent to themselves. It depends on its sender's role anyway,
  // and a manager can resend it.
  await endInvitationsTo<{ sender: string | null }>(
    member,
    { organization },
    ({ sender }) => sender !== `${kind}:${account}`
  );
  if (!(await invitations((records) => records.findOne({ where: { organization, kind } })))) return;
  const where = { organization, kind, account };
  await removals(async (records) => {
    await records.deleteMany({ where });
    await records.create({ data: where });
  });
}

/**
 * Whether the account was removed or demoted in the organization since the invitation was last
 * sent.
 */
export async function wasRemovedSince(
  account: string,
  { organization, kind, updatedAt }: { organization: string; kind: AccountKind; updatedAt: string }
): Promise<boolean> {
  const removal = await removals((records) =>
    records.findOne({ where: { organization, kind, account } })
  );
  return removal !== null && new Date(removal.createdAt) > new Date(updatedAt);
}
