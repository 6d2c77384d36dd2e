import { batches, unique } from '../../../common/collections';
import { rowKeys } from '../../../common/rows';
import { FILE, ORGANIZATION } from '../../../common/uids';
import { currentAccess } from '../../../core/context/current-access';
import { currentScope } from '../../../core/context/scope';
import { scopedTypes } from '../../../core/plan/registry';
import { ruleSql } from '../../../core/policy/clauses';
import { ruleFor } from '../../../core/policy/rule';
import { ORGANIZATION_COLUMN } from '../../../strapi/database/owner-columns';
import { from, isAmong, run, tableOf } from '../../../strapi/database/sql';
import { usesBy } from '../ownership/file-uses';
import { withoutPrivate } from './readable-files';

const idsWhere = (uid: string, condition: string): Promise<number[]> =>
  run(
    from(`${tableOf(uid)} as t`)
      .whereRaw(condition)
      .pluck('t.id')
  );

/**
 * The files that a list includes besides the caller's own, outside the admin panel. These are the
 * files that the organization shows to all its members or to the public, in an entry or as its
 * logo.
 */
export async function organizationWideFiles(): Promise<number[]> {
  const access = await currentAccess();

  const readable = (uid: string): string =>
    ruleSql(ruleFor(uid, currentScope(), access, 'read'), 't');
  const organizations = [...access.grants.keys(), ...(access.named ? [access.named.id] : [])];
  const inside = isAmong(`t.${ORGANIZATION_COLUMN}`, organizations);
  const others = new Set(await idsWhere(FILE, `${inside} and not (${readable(FILE)})`));
  if (others.size === 0) return [];

  const wide = scopedTypes().filter((type) => type.public || type.level === 'organization');
  const found: number[][] = [];
  for (const uid of [ORGANIZATION, ...wide.map((type) => type.uid)]) {
    for (const batch of batches(await idsWhere(uid, readable(uid)))) {
      const uses = await withoutPrivate(await usesBy(rowKeys(uid, batch)));
      found.push(uses.map(({ file }) => file).filter((file) => others.has(file)));
    }
  }
  return unique(found.flat());
}
