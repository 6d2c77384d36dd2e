import type { Owner } from '../../common/owner';
import { ACCOUNT_KINDS, type AccountKind, GROUP } from '../../common/uids';
import { linkOf } from '../../strapi/database/links';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { anyOf, FALSE, isAmong, isAmongCodes, quote, TRUE } from '../../strapi/database/sql';

/** A set of rows. A row is in it if it meets every field that is given. */
export interface Clause {
  organizations?: number[];
  groups?: number[];
  ids?: number[];
  status?: 'draft' | 'published';
  locales?: string[];
  /** For user groups: the groups of these organizations. */
  groupsOf?: number[];
  /** For accounts: the members of these organizations. */
  membersOf?: { kind: AccountKind; organizations: number[] };

  /** Set if the caller has no role for these rows. It is the error message for a write to one. */
  readOnly?: string;
  /** Entries of other organizations may link to these rows. */
  isLinkable?: boolean;
}

/** A row is accessible if it matches any of the clauses. */
export type Rule = Clause[];

export const EVERY_ROW: Rule = [{}];

/** Whether a clause matches this owning group and organization. It ignores the other fields. */
export const coversOwner = ({ organizations, groups }: Clause, owner: Owner): boolean =>
  (organizations?.includes(owner.organization ?? 0) ?? false) &&
  (groups?.includes(owner.group ?? 0) ?? true);

/** Whether a clause matches a row of a scoped type. The locale is tested only if it is given. */
export const covers = (
  clause: Clause,
  row: Owner & { publishedAt: unknown; locale?: unknown }
): boolean =>
  coversOwner(clause, row) &&
  (typeof row.locale !== 'string' || (clause.locales?.includes(row.locale) ?? true)) &&
  (!clause.status || (clause.status === 'published') === Boolean(row.publishedAt));

/** Whether a clause matches every row of this owning group, whatever its other columns. */
export const coversAllOf = (clause: Clause, owner: Owner): boolean =>
  !clause.status && !clause.locales && !clause.ids && coversOwner(clause, owner);

function inOrganizations(groupColumn: string, organizations: number[]): string {
  if (organizations.length === 0) return FALSE;
  const { table, sourceColumn, targetColumn } = linkOf(GROUP, 'organization');
  return `${quote(groupColumn)} in (select ${quote(sourceColumn)} from ${quote(table)} where ${isAmong(targetColumn, organizations)})`;
}

function isMember(
  idColumn: string,
  { kind, organizations }: Required<Clause>['membersOf']
): string {
  if (organizations.length === 0) return FALSE;
  const { table, sourceColumn, targetColumn } = linkOf(GROUP, ACCOUNT_KINDS[kind].attribute);
  return `${quote(idColumn)} in (select ${quote(`${table}.${targetColumn}`)} from ${quote(table)} where ${inOrganizations(`${table}.${sourceColumn}`, organizations)})`;
}

function clauseSql(
  { organizations, groups, ids, status, locales, groupsOf, membersOf }: Clause,
  alias: string
): string {
  const tests = [
    organizations && isAmong(`${alias}.${ORGANIZATION_COLUMN}`, organizations),
    groups && isAmong(`${alias}.${GROUP_COLUMN}`, groups),
    ids && isAmong(`${alias}.id`, ids),
    status && `${quote(`${alias}.published_at`)} is ${status === 'draft' ? 'null' : 'not null'}`,
    locales && isAmongCodes(`${alias}.locale`, locales),
    groupsOf && inOrganizations(`${alias}.id`, groupsOf),
    membersOf && isMember(`${alias}.id`, membersOf),
  ].filter((test) => test !== undefined);
  return tests.includes(FALSE) ? FALSE : tests.join(' and ') || TRUE;
}

/** Compiles a rule into an SQL condition on the table with this `alias`. */
export const ruleSql = (rule: Rule, alias: string): string =>
  anyOf(rule.map((clause) => clauseSql(clause, alias)));
