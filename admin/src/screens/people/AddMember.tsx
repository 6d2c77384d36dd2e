import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { write } from '../api';
import { useOrganization } from '../organization/context';
import { FormModal } from '../parts/FormModal';
import { Note } from '../parts/layout';
import type { Group } from '../tree/tree-model';
import type { Admission, Role } from '../types';
import { RoleChoice } from './choices';
import { HandOver } from './HandOver';
import { usePersonForm } from './person-form';

export function AddMember({ group, onClose }: { group: Group; onClose(): void }): ReactElement {
  const text = useText();
  const { path, platform } = useOrganization();
  const form = usePersonForm({ platform, required: true });
  const [role, setRole] = useState<Role>('member');
  const [admission, setAdmission] = useState<Admission>();

  async function add(): Promise<void> {
    const { person, registration } = await form.prepare();
    const members = `${path}/groups/${group.documentId}/members`;
    const answer = await write<Admission>('POST', members, { ...person, role });
    if (answer.invitation || registration) setAdmission(answer);
    else onClose();
  }

  if (admission)
    return (
      <HandOver
        invitation={admission.invitation}
        registration={form.registration}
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
      {form.fields}
      <RoleChoice value={role} upTo={group.role} onChange={setRole} />
    </FormModal>
  );
}
