import { normalizeEmail } from '../../common/email';
import { type AccountKind, INVITATION, REMOVAL } from '../../common/uids';
import { recordsOf } from '../organizations/records';
import type { Membership } from './members';

// An invitation must not undo a later removal or demotion. Those to the member's address are
// deleted. A join link is for others too, and an account can change its address, so a record also
// closes all older invitations of the organization to that account.

const invitations = recordsOf(INVITATION);
const removals = recordsOf(REMOVAL);

/** Deletes those of the invitations to a member's address that fit `where` and `ends`. */
export async function endInvitationsTo<Invited>(
  { kind, email }: Membership,
  where: object,
  ends: (invited: Invited) => boolean = () => true
): Promise<void> {
  const address = normalizeEmail(email ?? '');
  if (!address) return;
  await invitations(async (records) => {
    // Compared here too, since MySQL would take an accented address for the plain one.
    for (const invited of await records.findMany({ where: { ...where, kind, email: address } }))
      if (invited.email === address && ends(invited))
        await records.delete({ where: { id: invited.id } });
  });
}

/** Call with the organization locked, when a membership ends or gets a lower role. */
export async function closeInvitations(organization: string, member: Membership): Promise<void> {
  const { kind, documentId: account } = member;
  // One that the member sent lapses with its sender's role, and stays for a manager to send again.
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

/** Whether the account lost a membership or a role there after this invitation was last sent. */
export async function wasRemovedSince(
  account: string,
  { organization, kind, updatedAt }: { organization: string; kind: AccountKind; updatedAt: string }
): Promise<boolean> {
  const removal = await removals((records) =>
    records.findOne({ where: { organization, kind, account } })
  );
  return removal !== null && new Date(removal.createdAt) > new Date(updatedAt);
}
