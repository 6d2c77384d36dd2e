import { Button, Flex } from '@strapi/design-system';
import { Plus } from '@strapi/icons';
import { type ReactElement, useState } from 'react';

import { actionsOf, atLeast, ROLES } from '../../../../server/src/common/roles';
import { useText } from '../../use-text';
import { write } from '../api';
import { useOrganization } from '../organization/context';
import { Choice, FieldRow, NameField } from '../parts/fields';
import { FormModal } from '../parts/FormModal';
import { Note } from '../parts/layout';
import type { CustomRole, RolePermission } from '../types';
import type { Options } from './options';
import { PermissionFields } from './PermissionFields';

interface Props {
  /** Undefined for a new role. */
  stored?: CustomRole;
  options: Options;
  onClose(): void;
}

const READING: RolePermission = { actions: ['read'] };

export function RoleForm({ stored, options, onClose }: Props): ReactElement {
  const text = useText();
  const { path } = useOrganization();
  const [name, setName] = useState(stored?.name ?? '');
  const [role, setRole] = useState(stored?.role ?? 'member');
  const [initial] = useState(stored?.permissions ?? [READING]);
  const [edited, setPermissions] = useState(initial);
  const offered = actionsOf(role);
  const permissions = edited.map((permission) => ({
    ...permission,
    actions: permission.actions.filter((action) => offered.includes(action)),
  }));

  const save = (): Promise<unknown> =>
    stored
      ? write('PUT', `${path}/roles/${stored.documentId}`, { name, permissions })
      : write('POST', `${path}/roles`, { name, role, permissions });

  const replace = (index: number, ...by: RolePermission[]): void =>
    setPermissions(permissions.flatMap((permission, at) => (at === index ? by : permission)));

  return (
    <FormModal
      unsaved={edited !== initial}
      title={stored ? text('customRoles.edit', { name: stored.name }) : text('customRoles.create')}
      submitLabel={text('screens.save')}
      onSubmit={() => save().then(onClose)}
      onClose={onClose}
    >
      <FieldRow>
        <NameField value={name} onChange={setName} />
        <Choice<CustomRole['role']>
          label={text('customRoles.base')}
          hint={text(atLeast(role, 'manager') ? 'customRoles.managerHint' : 'customRoles.baseHint')}
          disabled={stored !== undefined}
          value={role}
          options={ROLES}
          nameOf={(base) => text(`members.role.${base}`)}
          onChange={setRole}
        />
      </FieldRow>
      <Note>{text('customRoles.permissionsNote')}</Note>
      {permissions.map((permission, index) => (
        <PermissionFields
          key={index}
          index={index}
          value={permission}
          actions={offered}
          options={options}
          onChange={(changed) => replace(index, changed)}
          onRemove={permissions.length > 1 ? () => replace(index) : undefined}
        />
      ))}
      <Flex>
        <Button
          type="button"
          variant="tertiary"
          startIcon={<Plus />}
          onClick={() => setPermissions([...permissions, READING])}
        >
          {text('customRoles.addPermission')}
        </Button>
      </Flex>
    </FormModal>
  );
}
