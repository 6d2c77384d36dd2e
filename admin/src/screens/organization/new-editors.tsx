import { Checkbox } from '@strapi/design-system';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import { type Read, useRead } from '../api';
import { Choice } from '../parts/fields';
import { useCan } from '../permissions';
import type { NewEditors, RoleOffer } from '../types';

/** This cannot collide with a role's code, which never contains a space. */
const NONE = 'no role';

/** Undefined for staff who may not create accounts. */
export function useRoleOffers(): Read<RoleOffer[]> | undefined {
  const may = useCan('createAccounts');
  const offers = useRead<RoleOffer[]>(may ? 'editor-roles' : undefined);
  return may ? offers : undefined;
}

interface Props {
  offers: RoleOffer[];
  value: NewEditors | null;
  onChange(value: NewEditors | null): void;
}

export function NewEditorsFields({ offers, value, onChange }: Props): ReactElement {
  const text = useText();
  const offerOf = (code?: string): RoleOffer | undefined =>
    offers.find((offer) => offer.code === code);
  return (
    <>
      <Choice
        name="newEditors.role"
        label={text('editors.role')}
        hint={text(offerOf(value?.role)?.readyMade ? 'editors.readyMadeHint' : 'editors.roleHint')}
        value={value?.role ?? NONE}
        options={[...offers.map(({ code }) => code), NONE]}
        nameOf={(code) => offerOf(code)?.name ?? text('editors.none')}
        onChange={(role) =>
          onChange(role === NONE ? null : { role, delegated: value?.delegated ?? false })
        }
      />
      {value && (
        <Checkbox
          checked={value.delegated}
          onCheckedChange={(checked) => onChange({ ...value, delegated: checked === true })}
        >
          {text('editors.delegated')}
        </Checkbox>
      )}
    </>
  );
}
