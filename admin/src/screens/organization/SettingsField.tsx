import { Box, Flex, NumberInput, TextInput } from '@strapi/design-system';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import { Choice, Labelled } from '../parts/fields';
import type { ShownField } from '../types';

interface Props {
  field: ShownField;
  /** Undefined if the default applies. */
  value: unknown;
  disabled: boolean;
  onChange(value: unknown): void;
}

/** The browser's colour picker accepts only six hex digits. */
function asSixDigits(colour: unknown): string {
  const digits = /^#([\da-f]{3,8})$/i.exec(String(colour))?.[1] ?? '000';
  return `#${(digits.length < 6 ? digits.replace(/./g, '$&$&') : digits).slice(0, 6)}`;
}

function Input({ field, value, disabled, onChange }: Props): ReactElement {
  const text = useText();
  const placeholder = String(field.default ?? '');
  if (field.type === 'number') {
    const shown = typeof value === 'number' ? value : undefined;
    return (
      <NumberInput
        value={shown}
        placeholder={placeholder}
        disabled={disabled}
        onValueChange={onChange}
      />
    );
  }
  return (
    <Flex gap={2}>
      {field.type === 'colour' && (
        <input
          type="color"
          aria-label={text('organization.pickColour', { label: field.label })}
          value={asSixDigits(value ?? field.default)}
          disabled={disabled}
          style={{ width: '4rem', height: '4rem', padding: 0, border: 0, background: 'none' }}
          onChange={(event) => onChange(event.target.value)}
        />
      )}
      <Box flex="1">
        <TextInput
          value={String(value ?? '')}
          placeholder={placeholder}
          disabled={disabled}
          autoComplete="off"
          onChange={(event) => onChange(event.target.value || undefined)}
        />
      </Box>
    </Flex>
  );
}

/** One field of the app's `settingsForm`. Left empty, it takes the default. */
export function SettingsField(props: Props): ReactElement {
  const { field, value, disabled, onChange } = props;
  const text = useText();
  const nameOf = (choice: unknown): string =>
    typeof choice === 'boolean' ? text(choice ? 'screens.on' : 'screens.off') : String(choice);
  const hasDefault = field.default !== undefined && field.default !== null;
  const hint = hasDefault
    ? text('organization.default', { value: nameOf(field.default) })
    : undefined;

  if (field.type !== 'boolean' && field.type !== 'choice') {
    return (
      <Labelled name={`settings.${field.path}`} label={field.label} hint={hint}>
        <Input {...props} />
      </Labelled>
    );
  }
  const choices: unknown[] = [
    undefined,
    ...(field.type === 'choice' ? field.choices : [true, false]),
  ];
  // A stored value that the form does not list stays selectable until another is chosen.
  if (!choices.includes(value ?? undefined)) choices.push(value);
  return (
    <Choice
      name={`settings.${field.path}`}
      label={field.label}
      hint={hint}
      value={String(choices.indexOf(value ?? undefined))}
      options={Object.keys(choices)}
      nameOf={(index) =>
        index === '0' ? text('organization.useDefault') : nameOf(choices[Number(index)])
      }
      disabled={disabled}
      onChange={(index) => onChange(choices[Number(index)])}
    />
  );
}
