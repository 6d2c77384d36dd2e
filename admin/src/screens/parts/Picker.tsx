import { Combobox, ComboboxOption } from '@strapi/design-system';
import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { Labelled } from './fields';

const MAX_OPTIONS = 50;

export interface Option {
  value: string;
  label: string;
}

interface Props {
  label: string;
  hint?: string;
  /** The options that match the search. Only the first few are rendered. */
  options: Option[];
  chosen: Option | undefined;
  loading?: boolean;
  onSearch(search: string): void;
  onChoose(option: Option): void;
}

/** A searchable picker, for lists that are too long for a select. */
export function Picker(props: Props): ReactElement {
  const { options, chosen, loading, onSearch, onChoose } = props;
  const text = useText();
  // By default the combobox opens on a key press, but not on pasted text.
  const [open, setOpen] = useState(false);
  const first = options.slice(0, MAX_OPTIONS);
  const shown =
    !chosen || first.some(({ value }) => value === chosen.value) ? first : [...first, chosen];
  return (
    <Labelled {...props}>
      <Combobox
        autocomplete="none"
        value={chosen?.value}
        placeholder={text('screens.typeToSearch')}
        loading={loading}
        loadingMessage={text('screens.loading')}
        noOptionsMessage={() => text('screens.noMatch')}
        open={open}
        onOpenChange={setOpen}
        onInputChange={(event) => {
          setOpen(true);
          onSearch(event.target.value);
        }}
        onChange={(value) => {
          const option = shown.find((other) => other.value === value);
          if (option) onChoose(option);
        }}
      >
        {shown.map(({ value, label }) => (
          <ComboboxOption key={value} value={value} textValue={label}>
            {label}
          </ComboboxOption>
        ))}
      </Combobox>
    </Labelled>
  );
}
