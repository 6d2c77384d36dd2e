import type { Access } from '../../common/caller';
import { batches } from '../../common/collections';
import { from, run, tableOf } from '../../strapi/database/sql';
import type { Scope } from '../context/caller';
import { currentReach } from '../context/reach';
import { ruleFor } from '../policy/rules';

export async function idsWhere(uid: string, ids: number[], condition: string): Promise<number[]> {
  const found: number[][] = [];
  for (const batch of batches(ids)) {
    const query = from(`${tableOf(uid)} as t`)
      .whereIn('t.id', batch)
      .whereRaw(`(${condition})`);
    found.push(await run<number[]>(query.pluck('t.id')));
  }
  return found.flat();
}

/** Those of `ids` that the type's rule opens to the scope. */
export async function byRule(
  uid: string,
  ids: number[],
  access: Access,
  scope: Scope
): Promise<number[]> {
  const rule = ruleFor(uid, scope);
  return rule && ids.length > 0 ? idsWhere(uid, ids, rule('t', await currentReach(), access)) : ids;
}
