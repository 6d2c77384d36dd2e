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

/** Whether any row of this component can be hidden from the scope, or be read-only to it. */
export const isComponentRestricted = (uid: string, scope: Scope): boolean =>
  modelsAbove(uid).some((model) => isPlatformType(model) || isRestricted(model, scope));

/**
 * Filters component rows by the caller's access. An `attached` row is accessible if its entry is.
 * An `unattached` row belongs to no entry and may be left over from another tenant's deleted entry,
 * so it is accessible only to the scope that has just created it.
 */
export async function accessibleComponents(
  uid: string,
  ids: number[],
  intent: Intent,
  scope: Scope
): Promise<{ attached: number[]; unattached: number[] }> {
  const existing = await idsWhere(uid, ids, TRUE);
  const parts = await withEntries(rowKeys(uid, existing));
  const open = new Set<string>();
  for (const some of idsByModel([...parts.values()].map(({ entry }) => entry))) {
    if (intent === 'write') await checkDeclared(some.uid);
    for (const id of await byRule(some.uid, some.ids, intent, scope))
      open.add(keyOf({ uid: some.uid, id }));
  }
  return {
    attached: [...parts.values()].filter(({ entry }) => open.has(keyOf(entry))).map(({ id }) => id),
    unattached: existing.filter(
      (id) => !parts.has(keyOf({ uid, id })) && isOwnComponent({ uid, id })
    ),
  };
}
