import { useNotification } from '@strapi/strapi/admin';
import { type ReactElement, useState } from 'react';
import { useNavigate } from 'react-router-dom';

import { useText } from '../../use-text';
import { useRead, write } from '../api';
import { NewEditorsFields, useRoleOffers } from '../organization/new-editors';
import { Choice, FieldRow, NameField, TextField } from '../parts/fields';
import { FormModal } from '../parts/FormModal';
import { Heading } from '../parts/layout';
import { Loaded } from '../parts/states';
import { pageOfOrganization } from '../paths';
import { HandOver } from '../people/HandOver';
import { usePersonForm } from '../people/person-form';
import { useWelcome } from '../people/use-welcome';
import type {
  CreatedOrganization,
  NewEditors,
  NewOrganizationInput,
  OrganizationRow,
  PageOf,
} from '../types';

/** This cannot collide with a documentId, which never contains a space. */
const EMPTY = 'no template';

export function CreateOrganization({ onClose }: { onClose(): void }): ReactElement {
  const text = useText();
  const navigate = useNavigate();
  const { toggleNotification } = useNotification();
  const reportWelcome = useWelcome();
  const [name, setName] = useState('');
  const [slug, setSlug] = useState('');
  const [created, setCreated] = useState<CreatedOrganization>();
  const { fields, person } = usePersonForm({
    platform: true,
    required: false,
    name: 'owner.email',
  });

  const templates =
    useRead<PageOf<OrganizationRow>>('organizations', { templates: 'true', pageSize: 100 }).data
      ?.items ?? [];
  const [template, setTemplate] = useState(EMPTY);

  const offers = useRoleOffers();
  const readyMade = person.kind === 'adminUser' && offers?.data?.find((offer) => offer.readyMade);
  const [chosen, setChosen] = useState<NewEditors | null>();
  const suggested = readyMade ? { role: readyMade.code, delegated: true } : null;
  const newEditors = chosen === undefined ? suggested : chosen;

  const open = ({ documentId }: CreatedOrganization): void =>
    navigate(pageOfOrganization(documentId));

  async function create(): Promise<void> {
    const input: NewOrganizationInput = {
      name,
      slug,
      template: template === EMPTY ? undefined : template,
      owner: person.email ? person : undefined,
      newEditors,
    };
    const answer = await write<CreatedOrganization>('POST', 'organizations', input);
    if (answer.invitation && answer.invitation.mail !== 'sent') return setCreated(answer);
    if (answer.invitation)
      toggleNotification({
        type: 'success',
        message: text('invitations.mail.sent', { email: person.email }),
      });
    reportWelcome(answer, person.email);
    open(answer);
  }

  if (created?.invitation)
    return <HandOver invitation={created.invitation} onClose={() => open(created)} />;
  return (
    <FormModal
      title={text('organizations.create')}
      submitLabel={text('screens.create')}
      disabled={offers && !offers.data && !offers.error}
      onSubmit={create}
      onClose={onClose}
    >
      <FieldRow>
        <NameField hint={text('organizations.nameHint')} value={name} onChange={setName} />
        <TextField
          name="slug"
          label={text('organization.slug')}
          hint={text('organizations.slugHint')}
          value={slug}
          onChange={setSlug}
        />
      </FieldRow>
      {templates.length > 0 && (
        <Choice
          name="template"
          label={text('organizations.template')}
          value={template}
          options={[EMPTY, ...templates.map(({ documentId }) => documentId)]}
          nameOf={(id) =>
            templates.find(({ documentId }) => documentId === id)?.name ??
            text('organizations.noTemplate')
          }
          onChange={setTemplate}
        />
      )}
      <Heading title={text('organizations.owner')} note={text('people.staffNote')} />
      {fields}
      {offers && (
        <Loaded read={offers}>
          {(all) => <NewEditorsFields offers={all} value={newEditors} onChange={setChosen} />}
        </Loaded>
      )}
    </FormModal>
  );
}
