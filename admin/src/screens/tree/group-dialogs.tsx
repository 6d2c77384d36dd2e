import { Checkbox } from '@strapi/design-system';
import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { write } from '../api';
import { useOrganization } from '../organization/context';
import { NameField } from '../parts/fields';
import { FormModal } from '../parts/FormModal';
import type { Group } from './tree-model';

interface NewGroupProps {
  parent: Group | undefined;
  onCreated(documentId: string, parent: Group | null): void;
  onClose(): void;
}

export function NewGroup({ parent, onCreated, onClose }: NewGroupProps): ReactElement {
  const text = useText();
  const { path, owns } = useOrganization();
  const [name, setName] = useState('');
  const [atTop, setAtTop] = useState(false);
  const under = atTop ? undefined : parent;

  async function create(): Promise<void> {
    const data = { name, parent: under?.documentId };
    const { documentId } = await write<{ documentId: string }>('POST', `${path}/groups`, data);
    onCreated(documentId, under ?? null);
    onClose();
  }

  return (
    <FormModal
      title={under ? text('groups.createUnder', { parent: under.label }) : text('groups.create')}
      submitLabel={text('screens.create')}
      onSubmit={create}
      onClose={onClose}
    >
      <NameField value={name} onChange={setName} />
      {parent && owns && (
        <Checkbox checked={atTop} onCheckedChange={(checked) => setAtTop(checked === true)}>
          {text('groups.atTop')}
        </Checkbox>
      )}
    </FormModal>
  );
}

export function RenameGroup({ group, onClose }: { group: Group; onClose(): void }): ReactElement {
  const text = useText();
  const { path } = useOrganization();
  const [name, setName] = useState(group.name ?? '');
  return (
    <FormModal
      title={text('groups.rename', { group: group.label })}
      submitLabel={text('screens.save')}
      onSubmit={() => write('PUT', `${path}/groups/${group.documentId}`, { name }).then(onClose)}
      onClose={onClose}
    >
      <NameField value={name} onChange={setName} />
    </FormModal>
  );
}
