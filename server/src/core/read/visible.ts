import type { Intent } from '../../common/caller';
import { isComponent } from '../../strapi/host/host';
import type { Scope } from '../context/caller';
import { currentScope } from '../context/scope';
import { byRule } from './by-rule';
import { isComponentRestricted, openComponents } from './components';
import { firstAnswer } from './steps';

/** Those of `ids` that exist and are open to the caller. Of an open type, all, without a query. */
export async function accessibleIds(
  uid: string,
  ids: number[],
  intent: Intent = 'read',
  scope: Scope = currentScope()
): Promise<Set<number>> {
  if (isComponent(uid)) {
    if (!isComponentRestricted(uid, scope)) return new Set(ids);
    const { held, loose } = await openComponents(uid, ids, intent, scope);
    return new Set([...held, ...loose]);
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
