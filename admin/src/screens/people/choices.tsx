import { type ReactElement, useMemo, useState } from 'react';

import { matcherFor } from '../../../../server/src/common/search';
import { useText } from '../../use-text';
import { useOrganization, useRoleLabel } from '../organization/context';
import { Choice } from '../parts/fields';
import { Picker } from '../parts/Picker';
import { atLeast, rolesUpTo } from '../roles';
import type { Group } from '../tree/tree-model';
import type { AccountKind, Assignment, Role } from '../types';

interface Props<Value> {
  value: Value;
  onChange(value: Value): void;
}

export function RoleChoice(props: Props<Role> & { upTo: Role; label?: string }): ReactElement {
  const text = useText();
  return (
    <Choice
      {...props}
      bare={props.label !== undefined}
      label={props.label ?? text('members.role')}
      hint={text(`members.roleHint.${props.value}`)}
      options={rolesUpTo(props.upTo)}
      nameOf={(role) => text(`members.role.${role}`)}
    />
  );
}

/** For a person, who can also have one of the organization's own roles. */
export function AssignmentChoice(
  props: Props<Assignment> & { upTo: Role; label?: string }
): ReactElement {
  const text = useText();
  const labelOf = useRoleLabel();
  const { customRoles } = useOrganization();
  const { value, upTo, label, onChange } = props;
  const assignments: Assignment[] = [
    ...rolesUpTo(upTo).map((role) => ({ role })),
    ...customRoles
      .filter(({ role }) => atLeast(upTo, role))
      .map(({ role, documentId }) => ({ role, customRole: documentId })),
  ];
  const keyOf = ({ role, customRole }: Assignment): string => customRole ?? role;
  const byKey = new Map(assignments.map((one) => [keyOf(one), one]));
  const at = (key: string): Assignment => byKey.get(key) ?? value;
  return (
    <Choice
      bare={label !== undefined}
      label={label ?? text('members.role')}
      hint={text(value.customRole ? 'customRoles.hint' : `members.roleHint.${value.role}`)}
      value={keyOf(value)}
      options={[...new Set([...byKey.keys(), keyOf(value)])]}
      nameOf={(key) => labelOf(at(key))}
      onChange={(key) => onChange(at(key))}
    />
  );
}

export function KindChoice(props: Props<AccountKind>): ReactElement {
  const text = useText();
  return (
    <Choice
      {...props}
      label={text('members.kind')}
      hint={text(`members.kindHint.${props.value}`)}
      options={['adminUser', 'user']}
      nameOf={(kind) => text(`members.kind.${kind}`)}
    />
  );
}

/** One of the groups that the caller manages. While text is typed over it, its form cannot be sent. */
export function GroupChoice({ value, onChange }: Props<Group>): ReactElement {
  const text = useText();
  const { tree } = useOrganization();
  const [search, setSearch] = useState('');
  const [isChosen, setIsChosen] = useState(true);
  const options = useMemo(
    () =>
      [...tree.groups.values()]
        .filter(({ role }) => atLeast(role, 'manager'))
        .map(({ documentId, path, shortLabel }) => ({
          value: documentId,
          label: path,
          name: shortLabel,
        })),
    [tree]
  );
  const matches = matcherFor(search);
  return (
    <Picker
      label={text('groups.group')}
      options={options.filter(({ label }) => matches(label))}
      chosen={isChosen ? { value: value.documentId, label: value.path } : undefined}
      onSearch={setSearch}
      onChoose={(option) => {
        const group = option && tree.groups.get(option.value);
        setIsChosen(group !== undefined);
        if (group) onChange(group);
      }}
    />
  );
}
