import { MultiSelect, MultiSelectOption } from '@strapi/design-system';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import { Choice, FieldRow, Labelled } from '../parts/fields';
import { useOrganization } from './context';

interface Props {
  /** The default language comes first. */
  value: string[];
  disabled: boolean;
  onChange(value: string[]): void;
}

export function Languages({ value, disabled, onChange }: Props): ReactElement | null {
  const text = useText();
  const { appLocales } = useOrganization().organization;
  if (appLocales.length < 2) return null;
  const nameOf = (code: string): string =>
    appLocales.find((one) => one.code === code)?.name ?? code;
  return (
    <FieldRow>
      <Labelled name="locales" label={text('languages.title')} hint={text('languages.hint')}>
        <MultiSelect
          customizeContent={() => value.map(nameOf).join(', ')}
          aria-label={text('languages.title')}
          placeholder={text('languages.all')}
          value={value}
          disabled={disabled}
          onChange={onChange}
        >
          {appLocales.map(({ code, name }) => (
            <MultiSelectOption key={code} value={code}>
              {name}
            </MultiSelectOption>
          ))}
        </MultiSelect>
      </Labelled>
      {value.length > 1 && (
        <Choice
          label={text('languages.default')}
          value={value[0]}
          options={value}
          nameOf={nameOf}
          disabled={disabled}
          onChange={(first) => onChange([first, ...value.filter((code) => code !== first)])}
        />
      )}
    </FieldRow>
  );
}
