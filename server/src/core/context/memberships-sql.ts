import type { Caller } from '../../common/caller';
import type { OrganizationState } from '../../common/organization';
import { DEFAULT_ROLE, type Role, ROLES } from '../../common/roles';
import {
  ACCOUNT_KINDS,
  API_TOKEN,
  GROUP,
  MEMBER_ROLE,
  ORGANIZATION,
  TOKEN_BINDING,
} from '../../common/uids';
import { staffRolesOf } from '../../strapi/app/admin-roles';
import { linkOf } from '../../strapi/database/links';
import { literal, quote, tableOf } from '../../strapi/database/sql';
import { extensionPoint } from '../../strapi/host/extension-point';
import { perApp } from '../../strapi/host/host';
import type { Access, Limit } from './access';
import type { Identifier } from './selector';

export interface Row {
  group_id: number | string | null;
  organization_id: number | string | null;
  role_rank: number | string | null;
  origin: number | string;
  limit_key: string | null;
  limit_definition: unknown;
  document_id: string;
  name: string | null;
  slug: string | null;
  state: OrganizationState | null;
}

/**
 * The values of `origin`: a group below one of the caller's, a group that the caller is a direct
 * member of, a selected organization, and the mark of staff or of a platform-wide token.
 */
export const BELOW = 0;
export const HOME = 1;
export const NAMED = 2;
export const PLATFORM_WIDE = 3;
/** The `origin` of the first of `accessParts`. The others follow in order. */
export const FIRST_PART = 4;

/** Extra data that a feature loads about a caller, in the same statement. */
interface AccessPart {
  /**
   * `select` gives `group_id` and `organization_id`. With `hasGroups`, it and `with` can read the
   * caller's groups from `reached`. With `byLimit`, it also passes on their `limit_key`. Undefined
   * where this statement does not need the part.
   */
  sql(statement: {
    hasGroups: boolean;
    hasIdentifiers: boolean;
  }): { with?: string; select: string; byLimit?: boolean } | undefined;
  apply(access: Access, rows: PartRow[]): void;
}

export interface PartRow {
  group: number;
  organization: number;
  limitKey?: string;
}

export const accessParts = extensionPoint<AccessPart>();

/** Lets one feature narrow accounts' memberships. The limits are loaded in the same statement. */
export const membershipLimits = extensionPoint<{
  /** The column of a membership's role record that names its limit, or is null. */
  column: string;
  /** A subquery for a limit's definition, given SQL for its key and for its organization's id. */
  definitionSql(key: string, organization: string): string;
  /** The definition is null if the subquery found none. */
  limitOf(key: string, definition: unknown): Limit;
}>();

/**
 * Returns the SQL after FROM. It must alias the table `organizations` as `o`, and compare with the
 * placeholder `value`.
 */
type OrganizationLookup = (value: string, organizations: string) => string;

/** Lets a feature add lookups. Each key is a value of `Identifier.by`. */
export const organizationLookups = extensionPoint<Record<string, OrganizationLookup>>();

const OWN_LOOKUPS: Record<string, OrganizationLookup> = {
  documentId: (value, organizations) => `${organizations} o where o.document_id = ${value}`,
  slug: (value, organizations) => `${organizations} o where o.slug = ${value}`,
};

const ORGANIZATION_FIELDS = ['document_id', 'name', 'slug', 'state'];

const NO_FIELDS = ORGANIZATION_FIELDS.map(() => 'null').join(', ');

const NO_LIMIT = 'null as limit_key, null as limit_definition';

const rank = (role: Role): number => ROLES.indexOf(role);
const table = (uid: string): string => quote(tableOf(uid));

const rankOf = (column: string): string =>
  `case ${column} ${ROLES.map((role) => `when '${role}' then ${rank(role)}`).join(' ')} else ${rank(DEFAULT_ROLE)} end`;

/** Selects `group_id`, `role_rank` and `limit_key` of the groups that the caller belongs to. */
function homesOf(kind: Caller['kind']): string | undefined {
  if (kind === 'user' || kind === 'adminUser') {
    const { uid, attribute } = ACCOUNT_KINDS[kind];
    const link = linkOf(GROUP, attribute);
    const [limits] = membershipLimits.all();
    return `select g.id as group_id, ${rankOf('r.role')} as role_rank,
        ${limits ? `r.${limits.column}` : 'null'} as limit_key
      from ${quote(link.table)} m
      join ${table(GROUP)} g on g.id = m.${quote(link.sourceColumn)}
      left join ${table(MEMBER_ROLE)} r on r.user_group = g.document_id and r.kind = ${literal(kind)}
        and r.account = (select document_id from ${table(uid)} where id = :caller)
      where m.${quote(link.targetColumn)} = :caller`;
  }
  if (kind === 'token') {
    return `select g.id as group_id, ${rankOf('b.role')} as role_rank, null as limit_key
      from ${table(API_TOKEN)} t
      join ${table(TOKEN_BINDING)} b on b.token = t.document_id
      join ${table(GROUP)} g on g.document_id = b.user_group
      where t.id = :caller`;
  }
  if (kind !== 'userGroup') return undefined;
  return `select id as group_id, ${rank('manager')} as role_rank, null as limit_key
    from ${table(GROUP)} where document_id = :caller`;
}

/**
 * Selects the caller's groups and their descendants. It uses UNION instead of UNION ALL, so that
 * the recursion ends even if old data has a loop.
 */
function accessibleGroups(homes: string, further: string[]): string {
  const parent = linkOf(GROUP, 'parent');
  const link = linkOf(GROUP, 'organization');
  const [links, group, organization] = [link.table, link.sourceColumn, link.targetColumn].map(
    quote
  );
  const child = `p.${quote(parent.sourceColumn)}`;
  // This is a subquery because, with a join, PostgreSQL pairs each group with all the others while
  // its statistics lag, or expects so many rows that it compiles the statement on every run. With a
  // plain comparison instead of the CASE below, it runs the subquery for every tenant's groups, to
  // hash them.
  const organizationOf = (id: string): string =>
    `(select min(${organization}) from ${links} where ${group} = ${id})`;
  // These are subqueries too, because with a join PostgreSQL reads every organization.
  const fields = ORGANIZATION_FIELDS.map(
    (field) =>
      `case when r.origin = ${HOME} then (select ${field} from ${table(ORGANIZATION)} where id = r.organization_id) end as ${field}`
  );
  const definition =
    membershipLimits.all()[0]?.definitionSql('r.limit_key', 'r.organization_id') ?? 'null';

  return `with recursive reached (group_id, organization_id, role_rank, origin, limit_key) as (
      select h.group_id, ${organizationOf('h.group_id')}, h.role_rank, ${HOME}, h.limit_key
      from (${homes}) h where ${organizationOf('h.group_id')} is not null
      union
      select ${child}, r.organization_id, r.role_rank, ${BELOW}, r.limit_key
      from reached r
      join ${quote(parent.table)} p on p.${quote(parent.targetColumn)} = r.group_id
      where r.role_rank < ${rank('owner')}
        and case when r.organization_id = ${organizationOf(child)} then 1 else 0 end = 1
    )${further.map((query) => `, ${query}`).join('')}
    select r.group_id, r.organization_id, r.role_rank, r.origin, ${fields.join(', ')}, r.limit_key,
      case when r.origin = ${HOME} and r.limit_key is not null then (${definition}) end as limit_definition
    from reached r`;
}

/**
 * Selects the organization that an identifier matches. Here `role_rank` is the identifier's index,
 * and `group_id` only gives the UNION's column its type.
 */
function organizationNamed(by: string, place: number): string {
  const lookups = [OWN_LOOKUPS, ...organizationLookups.all()].find((some) => by in some) ?? {};
  return `select o.id as group_id, o.id as organization_id, ${place} as role_rank, ${NAMED} as origin,
    ${ORGANIZATION_FIELDS.map((field) => `o.${field}`).join(', ')}, ${NO_LIMIT}
    from ${lookups[by](`:identifier${place}`, table(ORGANIZATION))}`;
}

function platformMark(kind: Caller['kind']): string[] {
  const select = `select null, null, null, ${PLATFORM_WIDE}, ${NO_FIELDS}, ${NO_LIMIT} from`;
  if (kind === 'adminUser') return [`${select} ${staffRolesOf(':caller')}`];
  if (kind !== 'token') return [];
  return [
    `${select} ${table(API_TOKEN)} t join ${table(TOKEN_BINDING)} b on b.token = t.document_id
    where t.id = :caller and b.platform_wide = :yes`,
  ];
}

function compose(kind: Caller['kind'], identifiers: string[]): string {
  const homes = homesOf(kind);
  const parts = accessParts
    .all()
    .map(({ sql }) => sql({ hasGroups: !!homes, hasIdentifiers: identifiers.length > 0 }));
  return [
    ...(homes
      ? [
          accessibleGroups(
            homes,
            parts.flatMap((part) => part?.with ?? [])
          ),
        ]
      : []),
    ...identifiers.map(organizationNamed),
    ...platformMark(kind),
    ...parts.flatMap((part, index) =>
      part
        ? `select p.group_id, p.organization_id, null, ${FIRST_PART + index}, ${NO_FIELDS},
          ${part.byLimit ? 'p.limit_key, null' : NO_LIMIT} from (${part.select}) p`
        : []
    ),
  ].join(' union all ');
}

/**
 * This cache stays small: a statement depends on the kinds of caller and identifiers, not on their
 * values.
 */
const statements = perApp(() => new Map<string, string>());

/** The statement that loads a caller's memberships. `sql` is empty if there is nothing to load. */
export function membershipsStatement(
  caller: Caller,
  identifiers: Identifier[]
): { sql: string; bindings: Record<string, unknown> } {
  const kinds = identifiers.map(({ by }) => by);
  const key = [caller.kind, ...kinds].join();
  const sql = statements().get(key) ?? compose(caller.kind, kinds);
  statements().set(key, sql);

  const bindings: Record<string, unknown> = { yes: true };
  if ('id' in caller) bindings.caller = caller.id;
  if ('documentId' in caller) bindings.caller = caller.documentId;
  identifiers.forEach(({ value }, place) => (bindings[`identifier${place}`] = value));
  return { sql, bindings };
}
