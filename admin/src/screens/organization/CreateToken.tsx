import { Typography } from '@strapi/design-system';
import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { write } from '../api';
import { Choice, CopyField, FieldRow, NameField } from '../parts/fields';
import { FormModal } from '../parts/FormModal';
import { Note } from '../parts/layout';
import { GroupChoice, RoleChoice } from '../people/choices';
import type { Group } from '../tree/tree-model';
import type { CreatedToken, Role } from '../types';
import { useOrganization } from './context';

export function CreateToken({
  initial,
  onClose,
}: {
  initial: Group;
  onClose(): void;
}): ReactElement {
  const text = useText();
  const { path } = useOrganization();
  const [name, setName] = useState('');
  const [group, setGroup] = useState(initial);
  const [role, setRole] = useState<Role>('viewer');
  const [days, setDays] = useState('90');
  const [created, setCreated] = useState<CreatedToken>();
  const token = { name, userGroup: group.documentId, role, days: Number(days) || null };

  if (created)
    return (
      <FormModal
        precious
        title={text('tokens.created')}
        submitLabel={text('screens.done')}
        secondary={null}
        onSubmit={onClose}
        onClose={onClose}
      >
        <Typography fontWeight="bold">
          {text('tokens.for', { name, group: group.label, role: text(`members.role.${role}`) })}
        </Typography>
        <CopyField label={text('tokens.token')} hint={text('tokens.keyHint')} value={created.key} />
        <Note>
          {text('tokens.types', { count: created.types.length, types: created.types.join(', ') })}
        </Note>
      </FormModal>
    );
  return (
    <FormModal
      title={text('tokens.create')}
      submitLabel={text('screens.create')}
      onSubmit={() => write<CreatedToken>('POST', `${path}/own-tokens`, token).then(setCreated)}
      onClose={onClose}
    >
      <NameField value={name} onChange={setName} />
      <GroupChoice value={group} onChange={setGroup} />
      <FieldRow>
        <RoleChoice value={role} upTo="owner" onChange={setRole} />
        <Choice
          label={text('tokens.lifespan')}
          value={days}
          options={['7', '30', '90', '0']}
          nameOf={(option) => text('tokens.days', { days: Number(option) })}
          onChange={setDays}
        />
      </FieldRow>
    </FormModal>
  );
}
