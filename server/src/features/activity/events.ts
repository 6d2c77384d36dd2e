import { isActivityAction } from '../../common/activity';
import { isAccount } from '../../common/caller';
import { unique } from '../../common/collections';
import type { Role } from '../../common/roles';
import { CUSTOM_ROLE } from '../../common/uids';
import { askingScope } from '../../core/context/bypass';
import { inBatches } from '../../core/ownership/versions';
import { from, tableOf } from '../../strapi/database/sql';
import type { Domain, Invitation, Member, Place } from '../../types';
import type { TenancyEvent } from '../organizations/events';
import type { NamedAnyway } from './actor';
import { record, type Subject } from './insert';

interface Payload extends Partial<Place> {
  member?: Member;
  previousRole?: Role;
  invitation?: Invitation;
  domain?: Domain;
  /** `import --replace` has swapped the content, without any write that could be seen. */
  replaced?: true;
}

/** The custom role of a member or an invitation, as its documentId. */
const customRoleOf = ({ member, invitation }: Payload): string | undefined =>
  (member ?? invitation)?.customRole;

async function roleNames(payloads: Payload[]): Promise<Map<string | undefined, string>> {
  const rows = await inBatches<string, { documentId: string; name: string }>(
    unique(payloads.flatMap((payload) => customRoleOf(payload) ?? [])),
    (batch) =>
      from(tableOf(CUSTOM_ROLE))
        .select({ documentId: 'document_id' }, 'name')
        .whereIn('document_id', batch)
  );
  return new Map(rows.map(({ documentId, name }) => [documentId, name]));
}

function subjectOf(payload: Payload, customRole: string | undefined): Subject {
  const { organization, userGroup, member, previousRole, invitation, domain } = payload;
  const person = member ?? invitation;
  return {
    organization: organization?.documentId ?? null,
    group: userGroup?.documentId,
    documentId: (person ?? domain)?.documentId,
    // Only the group's managers see the record, and they see these email addresses anyway.
    name: domain?.hostname ?? (person?.email || member?.username),
    details: { role: person?.role, previousRole, customRole },
  };
}

/** Someone who joins or leaves is named, although they are no member before or after. */
function namedAnyway(event: TenancyEvent, payloads: Payload[]): NamedAnyway | undefined {
  if (event === 'invitation.accept') return {};
  const { caller } = askingScope();
  const own = payloads.map(
    ({ member }) => member && isAccount(caller, member.kind, member.id) && member
  );
  if (!own[0] || !own.every(Boolean)) return undefined;
  const { kind, documentId, username, email } = own[0];
  return { deleted: { kind, documentId, name: username ?? email } };
}

/** Records the events of members, invitations and domains. An organization's are seen as writes. */
export async function recordEvents(event: TenancyEvent, payloads: object[]): Promise<void> {
  const action: string = event;
  const [{ replaced, organization } = {}] = payloads as Payload[];
  if (replaced && organization) {
    const { documentId } = organization;
    const subject = { organization: documentId, documentId };
    return record({ action: 'organization.update', fields: ['content'] }, [subject]);
  }
  if (!isActivityAction(action) || !/^(member|invitation|domain)\./.test(action)) return;
  const names = await roleNames(payloads);
  await record(
    { action, namedAnyway: namedAnyway(event, payloads) },
    payloads.map((payload) => subjectOf(payload, names.get(customRoleOf(payload))))
  );
}
