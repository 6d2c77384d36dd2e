import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { write } from '../api';
import { useOrganization, useRoleLabel } from '../organization/context';
import { FormModal } from '../parts/FormModal';
import { Note } from '../parts/layout';
import type { Group } from '../tree/tree-model';
import type { Admission, Assignment, SentInvitation } from '../types';
import { AssignmentChoice } from './choices';
import { HandOver } from './HandOver';
import { usePersonForm } from './person-form';
import { useWelcome } from './use-welcome';

export function AddMember({ group, onClose }: { group: Group; onClose(): void }): ReactElement {
  const text = useText();
  const { path, platform, organization } = useOrganization();
  const { fields, person } = usePersonForm({ platform, required: true, name: 'email' });
  const roleLabel = useRoleLabel();
  const reportWelcome = useWelcome();
  const [role, setRole] = useState<Assignment>({ role: 'member' });
  const [invitation, setInvitation] = useState<SentInvitation>();

  async function add(): Promise<void> {
    const members = `${path}/groups/${group.documentId}/members`;
    const answer = await write<Admission>('POST', members, { ...person, ...role });
    reportWelcome(answer, person.email);
    if (answer.invitation) setInvitation(answer.invitation);
    else onClose();
  }

  if (invitation)
    return (
      <HandOver
        invitation={invitation}
        group={group.label}
        role={roleLabel(invitation)}
        onClose={onClose}
      />
    );
  return (
    <FormModal
      title={text(platform ? 'members.addTo' : 'members.inviteTo', { group: group.label })}
      submitLabel={text(platform ? 'members.add' : 'members.invite')}
      onSubmit={add}
      onClose={onClose}
    >
      {platform && <Note>{text('people.staffNote')}</Note>}
      {fields}
      {person.kind === 'adminUser' && (
        <Note>
          {text(
            organization.createsAccounts
              ? 'editors.created'
              : `editors.notCreated.${platform ? 'staff' : 'tenant'}`
          )}
        </Note>
      )}
      <AssignmentChoice value={role} upTo={group.role} onChange={setRole} />
    </FormModal>
  );
}
