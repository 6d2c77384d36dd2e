import type { Intent } from '../../common/caller';
import { idsByModel, keyOf, rowKeys } from '../../common/rows';
import { withEntries } from '../../strapi/database/parts';
import { TRUE } from '../../strapi/database/sql';
import { modelsAbove } from '../../strapi/host/components';
import type { Scope } from '../context/caller';
import { isOwnComponent } from '../context/own-rows';
import { isPlatformType } from '../plan/registry';
import { checkDeclared } from '../policy/platform-types';
import { isRestricted } from '../policy/rule';
import { byRule, idsWhere } from './by-rule';

/** Whether any row of this component can be closed to the scope. */
export const isComponentRestricted = (uid: string, scope: Scope): boolean =>
  modelsAbove(uid).some((holder) => isPlatformType(holder) || isRestricted(holder, scope));

/**
 * A component is as open as the entry that holds it. One that no entry holds may be left from another
 * tenant's deleted entry, so it is open, as `loose`, only to the scope that has just created it.
 */
export async function openComponents(
  uid: string,
  ids: number[],
  intent: Intent,
  scope: Scope
): Promise<{ held: number[]; loose: number[] }> {
  const existing = await idsWhere(uid, ids, TRUE);
  const parts = await withEntries(rowKeys(uid, existing));
  const open = new Set<string>();
  for (const some of idsByModel([...parts.values()].map(({ entry }) => entry))) {
    if (intent === 'write') await checkDeclared(some.uid);
    for (const id of await byRule(some.uid, some.ids, intent, scope))
      open.add(keyOf({ uid: some.uid, id }));
  }
  return {
    held: [...parts.values()].filter(({ entry }) => open.has(keyOf(entry))).map(({ id }) => id),
    loose: existing.filter((id) => !parts.has(keyOf({ uid, id })) && isOwnComponent({ uid, id })),
  };
}
