import {
  Button,
  Checkbox,
  Field,
  Flex,
  SingleSelect,
  SingleSelectOption,
  Typography,
} from '@strapi/design-system';
import type { ReactElement } from 'react';

import { useText } from '../use-text';
import { useOwnerPaths, useSessionQuery } from './api';
import type { TenancyOptions } from './layouts';

const OWN_GROUP = 'userGroup';

const SHARING = ['public', 'library', 'inherit', 'submissions'] as const;

interface CheckProps {
  option: 'scoped' | 'level' | (typeof SHARING)[number];
  checked: boolean;
  disabled?: boolean;
  onChange(checked: boolean): void;
}

function Check({ option, checked, disabled, onChange }: CheckProps): ReactElement {
  const text = useText();
  return (
    <Field.Root name={`tenancy-${option}`} hint={text(`builder.${option}Hint`)}>
      <Checkbox
        checked={checked}
        disabled={disabled}
        onCheckedChange={(value) => onChange(value === true)}
      >
        {text(`builder.${option}`)}
      </Checkbox>
      <Field.Hint />
    </Field.Root>
  );
}

interface SettingProps {
  name: string;
  value?: TenancyOptions;
  isCreating?: boolean;
  contentTypeSchema?: { uid?: string; status?: string };
  modifiedData?: { kind?: string };
  onChange(event: { target: { name: string; value: TenancyOptions } }): void;
}

/** A type's tenancy options, among its advanced settings in the Content-Type Builder. */
export function TenancySetting(props: SettingProps): ReactElement | null {
  const { name, value, isCreating, contentTypeSchema, modifiedData, onChange } = props;
  const text = useText();
  const uid = isCreating ? undefined : contentTypeSchema?.uid;
  const { configured, ...implied } = useSessionQuery().data?.impliedOptions[uid ?? ''] ?? {};
  // The server scopes a new type by default. Nothing is written until the user changes an option.
  const isNew = isCreating || contentTypeSchema?.status === 'NEW';
  const options: TenancyOptions = { ...(isNew ? { scoped: true } : implied), ...value };
  const found = useOwnerPaths(uid);
  const paths = [...new Set([...found, options.attribute || OWN_GROUP, OWN_GROUP])];
  if (uid?.startsWith('plugin::') && !value?.scoped) return null;
  if (configured)
    return (
      <Flex direction="column" alignItems="flex-start" gap={2} data-tenancy-setting>
        <Check option="scoped" checked={!!implied.scoped} disabled onChange={() => undefined} />
        <Typography variant="pi">{text('builder.configured')}</Typography>
      </Flex>
    );

  // The builder merges these into the saved options, so undefined would not clear one.
  const change = (changes: TenancyOptions): void =>
    onChange({ target: { name, value: { ...options, ...changes } } });

  return (
    <Flex direction="column" alignItems="stretch" gap={4} data-tenancy-setting>
      <Check option="scoped" checked={!!options.scoped} onChange={(scoped) => change({ scoped })} />
      {!options.scoped && (
        <Flex direction="column" alignItems="flex-start" gap={2} paddingLeft={7}>
          <Typography role="status" variant="pi">
            {text(options.scoped === false ? 'builder.shared' : 'builder.platform')}
          </Typography>
          {options.scoped === undefined && (
            <Button type="button" variant="tertiary" onClick={() => change({ scoped: false })}>
              {text('builder.share')}
            </Button>
          )}
        </Flex>
      )}
      {options.scoped && (
        <Flex direction="column" alignItems="stretch" gap={4} paddingLeft={7}>
          {paths.length > 1 && (
            <Field.Root name="tenancy-attribute">
              <Field.Label>{text('builder.attribute')}</Field.Label>
              <SingleSelect
                value={options.attribute || OWN_GROUP}
                onChange={(path) => change({ attribute: path === OWN_GROUP ? null : String(path) })}
              >
                {paths.map((path) => (
                  <SingleSelectOption key={path} value={path}>
                    {path === OWN_GROUP ? text('builder.ownGroup') : path}
                  </SingleSelectOption>
                ))}
              </SingleSelect>
            </Field.Root>
          )}
          <Check
            option="level"
            checked={options.level === 'organization'}
            onChange={(wide) => change({ level: wide ? 'organization' : 'group' })}
          />
          {SHARING.filter(
            (option) => option === 'public' || modifiedData?.kind !== 'singleType'
          ).map((option) => (
            <Check
              key={option}
              option={option}
              checked={!!options[option]}
              onChange={(on) => change({ [option]: on })}
            />
          ))}
        </Flex>
      )}
    </Flex>
  );
}
