import { batches } from '../../rules/collections';
import type { Access } from '../../rules/reach';
import type { Scope } from '../../rules/scope';
import { from, run, tableOf } from '../../strapi/database/sql';
import { currentReach } from '../caller/reach';
import { ruleFor } from './rules';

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
