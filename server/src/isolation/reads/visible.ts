import { batches } from '../../rules/collections';
import type { Access } from '../../rules/reach';
import { from, run, tableOf } from '../../strapi/database/sql';
import { currentReach } from '../caller/reach';
import { currentScope } from '../caller/scope';
import { modelRule } from './indirect-rules';

/** Those of `ids` that exist and are open to the caller. Of an open type, all, without a query. */
export async function accessibleIds(
  uid: string,
  ids: number[],
  access: Access = 'read'
): Promise<Set<number>> {
  const rule = modelRule(uid, currentScope());
  if (!rule || ids.length === 0) return new Set(ids);
  const condition = rule('t', await currentReach(), access);
  const found = new Set<number>();
  for (const batch of batches(ids)) {
    const query = from(`${tableOf(uid)} as t`)
      .whereIn('t.id', batch)
      .whereRaw(`(${condition})`);
    for (const id of await run<number[]>(query.pluck('t.id'))) found.add(id);
  }
  return found;
}

export const isAccessible = async (
  uid: string,
  id: number,
  access: Access = 'read'
): Promise<boolean> => (await accessibleIds(uid, [id], access)).has(id);
