import {
  Box,
  Checkbox,
  Flex,
  IconButton,
  MultiSelect,
  MultiSelectOption,
} from '@strapi/design-system';
import { Trash } from '@strapi/icons';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import { FieldRow, Labelled } from '../parts/fields';
import { Stack } from '../parts/layout';
import { Problem } from '../parts/states';
import { useFieldError } from '../parts/submission';
import type { EntryAction, RolePermission } from '../types';
import { namesOf, type Options } from './options';

interface SomeProps {
  label: string;
  /** What choosing none means. */
  all: string;
  names: Map<string, string>;
  value: string[] | undefined;
  onChange(value: string[] | undefined): void;
}

/** A choice that the app no longer has stays in the list, so that it can be removed. */
const SomeOrAll = ({ label, all, names, value = [], onChange }: SomeProps): ReactElement => (
  <Labelled label={label}>
    <MultiSelect
      aria-label={label}
      placeholder={all}
      customizeContent={() => namesOf(value, names)}
      value={value}
      onChange={(chosen: string[]) => onChange(chosen.length > 0 ? chosen : undefined)}
    >
      {[...new Set([...names.keys(), ...value])].map((key) => (
        <MultiSelectOption key={key} value={key}>
          {namesOf([key], names)}
        </MultiSelectOption>
      ))}
    </MultiSelect>
  </Labelled>
);

interface Props {
  index: number;
  value: RolePermission;
  /** The actions that the base role has. */
  actions: EntryAction[];
  options: Options;
  onChange(value: RolePermission): void;
  onRemove?(): void;
}

export function PermissionFields(props: Props): ReactElement {
  const { index, value, actions, options, onChange, onRemove } = props;
  const text = useText();
  const error = useFieldError(`permissions.${index}`);
  const number = index + 1;

  /** Publishing needs updating, so the two boxes follow each other. */
  function toggle(action: EntryAction, isOn: boolean): void {
    const pair: EntryAction[] = ['update', 'publish'];
    const changed = action === pair[Number(isOn)] ? pair : [action];
    onChange({
      ...value,
      actions: actions.filter((one) =>
        changed.includes(one) ? isOn : value.actions.includes(one)
      ),
    });
  }

  return (
    <Box
      role="group"
      aria-label={text('customRoles.permission', { number })}
      hasRadius
      borderColor="neutral200"
      padding={4}
    >
      <Stack>
        {error && <Problem>{error}</Problem>}
        <Flex justifyContent="space-between" gap={4}>
          <Flex gap={4} wrap="wrap">
            {actions.map((action) => (
              <Checkbox
                key={action}
                checked={value.actions.includes(action)}
                disabled={action === 'read'}
                onCheckedChange={(checked) => toggle(action, checked === true)}
              >
                {text(`customRoles.action.${action}`)}
              </Checkbox>
            ))}
          </Flex>
          {onRemove && (
            <IconButton
              type="button"
              variant="ghost"
              label={text('customRoles.removePermission', { number })}
              onClick={onRemove}
            >
              <Trash />
            </IconButton>
          )}
        </Flex>
        <FieldRow>
          <SomeOrAll
            label={text('customRoles.types')}
            all={text('customRoles.allTypes')}
            names={options.types}
            value={value.types}
            onChange={(types) => onChange({ ...value, types })}
          />
          {(options.locales.size > 1 || value.locales) && (
            <SomeOrAll
              label={text('customRoles.locales')}
              all={text('customRoles.allLocales')}
              names={options.locales}
              value={value.locales}
              onChange={(locales) => onChange({ ...value, locales })}
            />
          )}
        </FieldRow>
      </Stack>
    </Box>
  );
}
