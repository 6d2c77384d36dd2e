import type { Intent } from '../../common/caller';
import { isComponent } from '../../strapi/host/host';
import type { Scope } from '../context/caller';
import { currentScope } from '../context/scope';
import { byRule } from './by-rule';
import { accessibleComponents, isComponentRestricted } from './components';
import { firstAnswer } from './steps';

/**
 * Filters `ids` down to the rows that exist and that the caller may read or write. For an
 * unrestricted type it returns all of `ids`, without a query.
 */
export async function accessibleIds(
  uid: string,
  ids: number[],
  intent: Intent = 'read',
  scope: Scope = currentScope()
): Promise<Set<number>> {
  if (isComponent(uid)) {
    if (!isComponentRestricted(uid, scope)) return new Set(ids);
    const { attached, unattached } = await accessibleComponents(uid, ids, intent, scope);
    return new Set([...attached, ...unattached]);
  }
  const open = new Set(await byRule(uid, ids, intent, scope));
  if (intent === 'write') return open;
  const closed = ids.filter((id) => !open.has(id));
  return new Set([
    ...open,
    ...((await firstAnswer((steps) => steps.alsoReadable?.(uid, closed))) ?? []),
  ]);
}

export const isAccessible = async (
  uid: string,
  id: number,
  intent: Intent = 'read'
): Promise<boolean> => (await accessibleIds(uid, [id], intent)).has(id);
