import partition from 'lodash/partition.js';

import type { Intent } from '../../common/caller';
import { batches, unique } from '../../common/collections';
import { from, run, tableOf } from '../../strapi/database/sql';
import type { Scope } from '../context/caller';
import { currentAccess } from '../context/current-access';
import { lockedOwnerOf } from '../ownership/locked-owners';
import { coversAllOf, ruleSql } from '../policy/clauses';
import { isRestricted, ruleFor } from '../policy/rule';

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

/** Filters `ids` down to the rows that the type's rule lets this scope read or write. */
export async function byRule(
  uid: string,
  ids: number[],
  intent: Intent,
  scope: Scope,
  via?: string[]
): Promise<number[]> {
  if (ids.length === 0 || !isRestricted(uid, scope, via)) return ids;
  const rule = ruleFor(uid, scope, await currentAccess(), intent, via);
  const [covered, others] = partition(ids, (id) => {
    const owner = lockedOwnerOf(uid, id);
    return owner && rule.some((clause) => coversAllOf(clause, owner));
  });
  return [...unique(covered), ...(await idsWhere(uid, others, ruleSql(rule, 't')))];
}
