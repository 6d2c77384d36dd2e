import { FILE } from '../../../../server/src/common/uids';
import type { Text } from '../../use-text';
import type { RoleChoices } from '../types';

/** Names by uid, and by locale code. */
export type Options = Record<'types' | 'locales', Map<string, string>>;

export const optionsOf = ({ types, locales }: RoleChoices, text: Text): Options => ({
  types: new Map(
    types.map(({ uid, name }) => [uid, uid === FILE ? text('customRoles.files') : name])
  ),
  locales: new Map(locales.map(({ code, name }) => [code, name])),
});

export const namesOf = (keys: string[], names: Map<string, string>): string =>
  keys.map((key) => names.get(key) ?? key).join(', ');
