import { type ReactElement, useState } from 'react';
import { useNavigate } from 'react-router-dom';

import { useText } from '../../use-text';
import { write } from '../api';
import { FieldRow, TextField } from '../parts/fields';
import { FormModal } from '../parts/FormModal';
import { Heading } from '../parts/layout';
import { pageOfOrganization } from '../paths';
import { HandOver } from '../people/HandOver';
import { usePersonForm } from '../people/person-form';
import type { CreatedOrganization, NewOrganizationInput } from '../types';

export function CreateOrganization({ onClose }: { onClose(): void }): ReactElement {
  const text = useText();
  const navigate = useNavigate();
  const [name, setName] = useState('');
  const [slug, setSlug] = useState('');
  const [created, setCreated] = useState<CreatedOrganization>();
  const owner = usePersonForm({ platform: true, required: false });
  const open = ({ documentId }: CreatedOrganization): void =>
    navigate(pageOfOrganization(documentId));

  async function create(): Promise<void> {
    const { person, registration } = await owner.prepare();
    const input: NewOrganizationInput = { name, slug, owner: person.email ? person : undefined };
    const answer = await write<CreatedOrganization>('POST', 'organizations', input);
    if (answer.invitation || registration) setCreated(answer);
    else open(answer);
  }

  if (created) {
    return (
      <HandOver
        invitation={created.invitation}
        registration={owner.registration}
        onClose={() => open(created)}
      />
    );
  }
  return (
    <FormModal
      title={text('organizations.create')}
      submitLabel={text('screens.create')}
      onSubmit={create}
      onClose={onClose}
    >
      <FieldRow>
        <TextField
          required
          label={text('screens.name')}
          hint={text('organizations.nameHint')}
          value={name}
          onChange={setName}
        />
        <TextField
          label={text('organization.slug')}
          hint={text('organizations.slugHint')}
          value={slug}
          onChange={setSlug}
        />
      </FieldRow>
      <Heading title={text('organizations.owner')} note={text('people.staffNote')} />
      {owner.fields}
    </FormModal>
  );
}
