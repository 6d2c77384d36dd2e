import {
  Box,
  Field,
  Flex,
  IconButton,
  SingleSelect,
  SingleSelectOption,
  Textarea,
  TextInput,
} from '@strapi/design-system';
import { Duplicate } from '@strapi/icons';
import { useClipboard } from '@strapi/strapi/admin';
import type { ReactElement, ReactNode } from 'react';
import { styled } from 'styled-components';

import { useText } from '../../use-text';
import { useAttempt } from '../api';
import { useFieldError } from './submission';

interface FieldProps<Value> {
  label: string;
  /** The field's path in the request body. A server error with that path is shown at the field. */
  name?: string;
  hint?: string;
  required?: boolean;
  disabled?: boolean;
  value: Value;
  onChange(value: Value): void;
}

type LabelledProps = Pick<FieldProps<unknown>, 'label' | 'name' | 'hint' | 'required'> & {
  error?: string;
  children: ReactNode;
};

export function Labelled(props: LabelledProps): ReactElement {
  const { label, name, hint, required, children } = props;
  const error = useFieldError(name) ?? props.error;
  return (
    <Field.Root hint={hint} error={error} required={required} flex="1" minWidth={0}>
      <Field.Label>{label}</Field.Label>
      {children}
      <Field.Hint />
      <Field.Error />
    </Field.Root>
  );
}

/** Lays out fields side by side, and wraps them if there is no room. */
export const FieldRow = styled.div`
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(100%, 22rem), 1fr));
  align-items: start;
  gap: ${({ theme }) => theme.spaces[4]};
`;

export const TextField = (
  props: FieldProps<string> & { type?: 'number' | 'password'; autoComplete?: string }
): ReactElement => (
  <Labelled {...props}>
    <TextInput
      type={props.type}
      value={props.value}
      required={props.required}
      disabled={props.disabled}
      maxLength={255}
      autoComplete={props.autoComplete ?? 'off'}
      onChange={(event) => props.onChange(event.target.value)}
    />
  </Labelled>
);

export function NameField(
  props: Pick<FieldProps<string>, 'value' | 'onChange' | 'hint'>
): ReactElement {
  const text = useText();
  return <TextField required name="name" label={text('screens.name')} {...props} />;
}

export const CodeField = (props: FieldProps<string>): ReactElement => (
  <Labelled {...props}>
    <Textarea
      value={props.value}
      disabled={props.disabled}
      spellCheck={false}
      style={{ fontFamily: 'monospace', minHeight: '16rem' }}
      onChange={(event) => props.onChange(event.target.value)}
    />
  </Labelled>
);

interface ChoiceProps<Value> extends FieldProps<Value> {
  options: readonly Value[];
  nameOf(value: Value): string;
  /** Hides the label from all but screen readers, for use in a table or a toolbar. */
  bare?: boolean;
}

export function Choice<Value extends string>(props: ChoiceProps<Value>): ReactElement {
  const { label, value, onChange, options, nameOf, disabled, bare } = props;
  const select = (
    <SingleSelect
      aria-label={label}
      size={bare ? 'S' : 'M'}
      value={value}
      disabled={disabled}
      onChange={(chosen) => chosen !== '' && onChange(String(chosen) as Value)}
    >
      {options.map((option) => (
        <SingleSelectOption key={option} value={option}>
          {nameOf(option)}
        </SingleSelectOption>
      ))}
    </SingleSelect>
  );
  return bare ? select : <Labelled {...props}>{select}</Labelled>;
}

export function CopyButton({ label, value }: { label: string; value: string }): ReactElement {
  const text = useText();
  const attempt = useAttempt();
  const { copy } = useClipboard();
  async function copyValue(): Promise<void> {
    if (!(await copy(value))) throw new Error(text('screens.notCopied'));
  }
  return (
    <IconButton
      type="button"
      label={label}
      onClick={() => attempt(copyValue, text('screens.copied'))}
    >
      <Duplicate />
    </IconButton>
  );
}

export function CopyField(props: { label: string; hint?: string; value: string }): ReactElement {
  const text = useText();
  return (
    <Labelled {...props}>
      <Flex gap={2}>
        <Box flex="1" minWidth={0}>
          <TextInput readOnly value={props.value} onFocus={(event) => event.target.select()} />
        </Box>
        <CopyButton label={text('screens.copy')} value={props.value} />
      </Flex>
    </Labelled>
  );
}
