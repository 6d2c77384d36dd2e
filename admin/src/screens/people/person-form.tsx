import { TextInput } from '@strapi/design-system';
import { useDebounce } from '@strapi/strapi/admin';
import { type ReactElement, useId, useState } from 'react';

import { useText } from '../../use-text';
import { useRead } from '../api';
import { FieldRow, Labelled } from '../parts/fields';
import { TYPING_PAUSE_MS } from '../parts/listing';
import type { Account, AccountKind, Person } from '../types';
import { KindChoice } from './choices';

interface Options {
  platform: boolean;
  required: boolean;
  /** The path of the email address in the request body. */
  name: string;
}

/** Fields for an email address and a kind of account. Staff get suggestions. */
export function usePersonForm(options: Options): { fields: ReactElement; person: Person } {
  const text = useText();
  const suggestions = useId();
  const [typed, setTyped] = useState('');
  const [kind, setKind] = useState<AccountKind>('adminUser');
  const email = typed.trim().toLowerCase();

  const search = useDebounce(email, TYPING_PAUSE_MS);
  const found = useRead<Account[]>(options.platform && search ? 'accounts' : undefined, { search });
  const accounts = found.data?.filter((account) => account.kind === kind) ?? [];

  const fields = (
    <FieldRow>
      <Labelled label={text('members.email')} name={options.name} required={options.required}>
        <TextInput
          inputMode="email"
          autoComplete="off"
          list={suggestions}
          maxLength={254}
          required={options.required}
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
        <datalist id={suggestions}>
          {accounts.map((account) => (
            <option key={account.id} value={account.email} />
          ))}
        </datalist>
      </Labelled>
      <KindChoice value={kind} onChange={setKind} />
    </FieldRow>
  );
  return { fields, person: { email, kind } };
}
