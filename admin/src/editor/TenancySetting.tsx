import { Checkbox, Field, Flex, SingleSelect, SingleSelectOption } from '@strapi/design-system';
import type { ReactElement } from 'react';

import { useText } from '../use-text';
import { useOwnerPaths } from './api';
import type { TenancyOptions } from './layouts';

const OWN_GROUP = 'userGroup';

const SHARING = ['public', 'library', 'inherit', 'submissions'] as const;

interface CheckProps {
  option: 'scoped' | 'level' | (typeof SHARING)[number];
  checked: boolean;
  onChange(checked: boolean): void;
}

function Check({ option, checked, onChange }: CheckProps): ReactElement {
  const text = useText();
  return (
    <Field.Root name={`tenancy-${option}`} hint={text(`builder.${option}Hint`)}>
      <Checkbox checked={checked} onCheckedChange={(value) => onChange(value === true)}>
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
  contentTypeSchema?: { uid?: string; kind?: string };
  onChange(event: { target: { name: string; value: TenancyOptions } }): void;
}

/** A type's tenancy options, among its advanced settings in the Content-Type Builder. */
export function TenancySetting(props: SettingProps): ReactElement | null {
  const { name, value, isCreating, contentTypeSchema, onChange } = props;
  const text = useText();
  const uid = isCreating ? undefined : contentTypeSchema?.uid;
  const options = value || {};
  const found = useOwnerPaths(uid);
  const paths = [...new Set([...found, options.attribute || OWN_GROUP, OWN_GROUP])];
  if (uid?.startsWith('plugin::') && !options.scoped) return null;

  // The builder merges these into the saved options, so undefined would not clear one.
  const change = (changes: TenancyOptions): void =>
    onChange({ target: { name, value: { ...options, ...changes } } });

  return (
    <Flex direction="column" alignItems="stretch" gap={4} data-tenancy-setting>
      <Check option="scoped" checked={!!options.scoped} onChange={(scoped) => change({ scoped })} />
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
            (option) => option === 'public' || contentTypeSchema?.kind !== 'singleType'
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
