import { Button, Flex, IconButton, Typography } from '@strapi/design-system';
import { Pencil, Plus } from '@strapi/icons';
import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { useRead, write } from '../api';
import { useOrganization } from '../organization/context';
import { RemoveButton } from '../parts/Confirm';
import { type Column, DataTable } from '../parts/DataTable';
import { Heading, Stack } from '../parts/layout';
import { Loaded } from '../parts/states';
import type { CustomRole, RoleChoices, RolePermission } from '../types';
import { namesOf, optionsOf } from './options';
import { RoleForm } from './RoleForm';

function Roles({ choices }: { choices: RoleChoices }): ReactElement {
  const text = useText();
  const { path, owns, customRoles } = useOrganization();
  const [editing, setEditing] = useState<CustomRole | 'new'>();
  const options = optionsOf(choices, text);

  function summaryOf({ actions, types, locales }: RolePermission): string {
    const parts = {
      actions: actions.map((action) => text(`customRoles.action.${action}`)).join(', '),
      types: types ? namesOf(types, options.types) : text('customRoles.allTypes'),
      locales: namesOf(locales ?? [], options.locales),
    };
    return text(locales ? 'customRoles.summaryIn' : 'customRoles.summary', parts);
  }

  const buttons = (role: CustomRole): ReactElement => (
    <Flex gap={1} justifyContent="flex-end">
      <IconButton
        variant="ghost"
        label={text('customRoles.edit', { name: role.name })}
        onClick={() => setEditing(role)}
      >
        <Pencil />
      </IconButton>
      <RemoveButton
        title={text('customRoles.remove', { name: role.name })}
        consequence={text('customRoles.removeNote')}
        onConfirm={() => write('DELETE', `${path}/roles/${role.documentId}`)}
      />
    </Flex>
  );

  const columns: Array<Column<CustomRole>> = [
    { title: text('screens.name'), cell: ({ name }) => name },
    { title: text('customRoles.base'), cell: ({ role }) => text(`members.role.${role}`) },
    {
      title: text('customRoles.permissions'),
      cell: ({ permissions }) => (
        <Stack gap={0}>
          {permissions.map((permission, index) => (
            <Typography key={index} textColor="neutral800" style={{ whiteSpace: 'normal' }}>
              {summaryOf(permission)}
            </Typography>
          ))}
        </Stack>
      ),
    },
    ...(owns ? [{ title: text('screens.actions'), untitled: true, cell: buttons }] : []),
  ];

  return (
    <Stack>
      <Heading title={text('customRoles.title')} note={text('customRoles.note')}>
        {owns && (
          <Button variant="secondary" startIcon={<Plus />} onClick={() => setEditing('new')}>
            {text('customRoles.create')}
          </Button>
        )}
      </Heading>
      <DataTable
        label={text('customRoles.title')}
        rows={customRoles}
        keyOf={({ documentId }) => documentId}
        columns={columns}
        empty={text('customRoles.none')}
      />
      {editing && (
        <RoleForm
          stored={editing === 'new' ? undefined : editing}
          options={options}
          onClose={() => setEditing(undefined)}
        />
      )}
    </Stack>
  );
}

export function RolesTab(): ReactElement {
  const choices = useRead<RoleChoices>(`${useOrganization().path}/roles/choices`);
  return <Loaded read={choices}>{(data) => <Roles choices={data} />}</Loaded>;
}
