import { batches, unique } from '../../../common/collections';
import { rowKeys } from '../../../common/rows';
import { FILE, GROUP, ORGANIZATION } from '../../../common/uids';
import { type Access, coverage } from '../../../core/context/access';
import { currentAccess } from '../../../core/context/current-access';
import { currentScope } from '../../../core/context/scope';
import { scopedTypes } from '../../../core/plan/registry';
import { ruleSql } from '../../../core/policy/clauses';
import { ruleFor } from '../../../core/policy/rule';
import { idsWhere } from '../../../core/read/by-rule';
import { linkOf } from '../../../strapi/database/links';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../../strapi/database/owner-columns';
import { inList, runPrepared } from '../../../strapi/database/prepared';
import { from, isAmong, quote, run, tableOf } from '../../../strapi/database/sql';
import type { Lookup } from '../../../strapi/patches/query-handlers';
import { usesBy, usesOf } from '../ownership/file-uses';
import { filesOfReadable, withoutPrivate } from './readable-files';

/**
 * Whether a group that the caller cannot read has files. It takes one index lookup for each group,
 * and `>=` keeps the planner from scanning the files in the hope of an early match.
 */
async function othersHaveFiles(organizations: number[], readable: number[]): Promise<boolean> {
  if (organizations.length === 0) return false;
  const { table, sourceColumn, targetColumn } = linkOf(GROUP, 'organization');
  const group = quote(`g.${sourceColumn}`);
  const next = `select min(${GROUP_COLUMN}) from ${quote(tableOf(FILE))} where ${GROUP_COLUMN} >= ${group}`;
  const inside = inList(quote(`g.${targetColumn}`), organizations);
  const own = inList(group, [0, ...readable]);
  const found = await runPrepared(
    `select 1 from ${quote(table)} g where ${inside.sql} and not (${own.sql}) and ${group} = (${next}) limit 1`,
    [...inside.bindings, ...own.bindings]
  );
  return found.length > 0;
}

const wideTypes = (): string[] => [
  ORGANIZATION,
  ...scopedTypes()
    .filter((type) => type.public || type.level === 'organization')
    .map(({ uid }) => uid),
];

const readable = (uid: string, access: Access): string =>
  ruleSql(ruleFor(uid, currentScope(), access, 'read'), 't');

/** Finds the organization-wide files from their entries, all of which it reads. */
async function allWideFiles(access: Access): Promise<number[]> {
  const used = new Set<number>();
  for (const uid of wideTypes()) {
    const entries = from(`${tableOf(uid)} as t`).whereRaw(readable(uid, access));
    for (const batch of batches(await run<number[]>(entries.pluck('t.id'))))
      for (const { file } of await withoutPrivate(await usesBy(rowKeys(uid, batch))))
        used.add(file);
  }
  return [...used];
}

async function wideAmong(files: number[]): Promise<number[]> {
  const types = wideTypes();
  const uses = (await usesOf(files)).filter(({ entry }) => types.includes(entry.uid));
  return unique(await filesOfReadable(await withoutPrivate(uses)));
}

/** How many hidden files may come before the end of a page, until reading all entries is cheaper. */
const MOST_SKIPPED = 1000;

/**
 * The files that a list includes besides the caller's own, outside the admin panel. These are the
 * files that the organization shows to all its members or to the public, in an entry or as its
 * logo. For a list with a limit, the files up to the end of its page are enough.
 */
export async function organizationWideFiles({ page }: Lookup): Promise<number[]> {
  const access = await currentAccess();
  const { whole, groups } = coverage(access, 'group', 'viewer');
  const organizations = [
    ...access.grants.keys(),
    ...(access.named ? [access.named.id] : []),
  ].filter((id) => !whole.includes(id));
  if (!(await othersHaveFiles(organizations, groups))) return [];

  const inside = isAmong(`t.${ORGANIZATION_COLUMN}`, organizations);
  const othersAmong = (ids: number[]): Promise<number[]> =>
    idsWhere(FILE, ids, `${inside} and not (${readable(FILE, access)})`);
  if (page)
    for (const count of [page.end, page.end + MOST_SKIPPED]) {
      const ids = await page.leadingIds({ [ORGANIZATION_COLUMN]: { $in: organizations } }, count);
      const others = await othersAmong(ids);
      const wide = await wideAmong(others);
      if (ids.length < count || ids.length - others.length + wide.length >= page.end) return wide;
    }
  return othersAmong(await allWideFiles(access));
}
