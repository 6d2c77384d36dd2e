import { TextInput } from '@strapi/design-system';
import { getFetchClient, useDebounce } from '@strapi/strapi/admin';
import { type ReactElement, useId, useState } from 'react';
import { useLocation } from 'react-router-dom';

import { useText } from '../../use-text';
import { useRead } from '../api';
import { Choice, FieldRow, Labelled } from '../parts/fields';
import { TYPING_PAUSE_MS } from '../parts/listing';
import { panelUrl } from '../paths';
import { useCan } from '../permissions';
import type { Account, AccountKind, Person } from '../types';
import { KindChoice } from './choices';

const NO_ACCOUNT = 'none';

/** A new admin account, and the link at which its holder chooses a password. */
export interface Registration {
  email: string;
  link: string;
}

interface PersonForm {
  fields: ReactElement;
  registration: Registration | undefined;
  /** Creates the admin account first, if that was asked for. */
  prepare(): Promise<{ person: Person; registration?: Registration }>;
}

/** An address and a kind of account. Staff get suggestions, and can create an admin account. */
export function usePersonForm(options: { platform: boolean; required: boolean }): PersonForm {
  const text = useText();
  const { pathname } = useLocation();
  const suggestions = useId();
  const [typed, setTyped] = useState('');
  const [kind, setKind] = useState<AccountKind>('adminUser');
  const [strapiRole, setStrapiRole] = useState(NO_ACCOUNT);
  const [created, setCreated] = useState<Registration>();
  const email = typed.trim().toLowerCase();
  const registration = kind === 'adminUser' && created?.email === email ? created : undefined;

  const search = useDebounce(email, TYPING_PAUSE_MS);
  const found = useRead<Account[]>(options.platform && search ? 'accounts' : undefined, { search });
  const accounts = found.data?.filter((account) => account.kind === kind) ?? [];
  const canCreate = useCan('createAccounts', 'readRoles') && options.platform;
  const roles = useRead<Array<{ id: number; name: string; code: string }>>(
    canCreate ? '/admin/roles' : undefined
  ).data?.filter(({ code }) => code !== 'strapi-super-admin');
  const offersAccount =
    kind === 'adminUser' &&
    email.includes('@') &&
    found.data !== undefined &&
    !accounts.some((account) => account.email.toLowerCase() === email);

  async function prepare(): ReturnType<PersonForm['prepare']> {
    const person = { email, kind };
    if (registration || !offersAccount || strapiRole === NO_ACCOUNT)
      return { person, registration };
    // Strapi's own route, so that its permissions and its limit on seats apply.
    const { data } = await getFetchClient().post<{ data: { registrationToken: string } }>(
      '/admin/users',
      { email, firstname: email.split('@')[0], roles: [strapiRole] }
    );
    const link = `${panelUrl(pathname)}/auth/register?registrationToken=${data.data.registrationToken}`;
    setCreated({ email, link });
    return { person, registration: { email, link } };
  }

  const fields = (
    <>
      <FieldRow>
        <Labelled label={text('members.email')} required={options.required}>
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
      {offersAccount && roles && (
        <Choice
          label={text('people.newAccount')}
          hint={text('people.newAccountHint')}
          value={strapiRole}
          onChange={setStrapiRole}
          options={[NO_ACCOUNT, ...roles.map(({ id }) => String(id))]}
          nameOf={(option) =>
            roles.find(({ id }) => String(id) === option)?.name ?? text('people.noNewAccount')
          }
        />
      )}
    </>
  );
  return { fields, registration, prepare };
}
