import type { Clue } from '../../domain/naming';
import type { OrganizationRef, OrganizationState } from '../../domain/organization';
import type { Holding } from '../../domain/reach';
import { DEFAULT_ROLE, type Role, ROLES } from '../../domain/roles';
import type { Caller } from '../../domain/scope';
import {
  ACCOUNT_KINDS,
  API_TOKEN,
  DOMAIN,
  GROUP,
  MEMBER_ROLE,
  ORGANIZATION,
  TOKEN_BINDING,
} from '../../domain/uids';
import { linkOf } from '../../platform/links';
import { selectPrepared } from '../../platform/prepared';
import { literal, quote, tableOf } from '../../platform/sql';

/** All that the database says about a caller, before any organization's state is applied. */
export interface Holdings {
  holdings: Holding[];
  organizations: OrganizationRef[];
  named?: OrganizationRef;
  platformWide: boolean;
}

interface Fragment {
  sql: string;
  bindings: unknown[];
}

interface Row {
  group_id: number | string | null;
  organization_id: number | string | null;
  role_rank: number | string | null;
  origin: number | string;
  document_id: string;
  name: string | null;
  slug: string | null;
  state: OrganizationState | null;
}

/** What a row of the statement stands for. */
const BELOW = 0;
const HOME = 1;
const NAMED = 2;
const PLATFORM_WIDE = 3;

const rank = (role: Role): number => ROLES.indexOf(role);
const table = (uid: string): string => quote(tableOf(uid));

const rankOf = (column: string): string =>
  `case ${column} ${ROLES.map((role) => `when '${role}' then ${rank(role)}`).join(' ')} else ${rank(DEFAULT_ROLE)} end`;

/** Selects `group_id` and `role_rank` of the groups that the caller belongs to. */
function homesOf(caller: Caller): Fragment | undefined {
  if (caller.kind === 'user' || caller.kind === 'adminUser') {
    const { uid, attribute } = ACCOUNT_KINDS[caller.kind];
    const link = linkOf(GROUP, attribute);
    return {
      sql: `select g.id as group_id, ${rankOf('r.role')} as role_rank
        from ${quote(link.table)} m
        join ${table(GROUP)} g on g.id = m.${quote(link.sourceColumn)}
        left join ${table(MEMBER_ROLE)} r on r.user_group = g.document_id and r.kind = ${literal(caller.kind)}
          and r.account = (select document_id from ${table(uid)} where id = ?)
        where m.${quote(link.targetColumn)} = ?`,
      bindings: [caller.id, caller.id],
    };
  }
  if (caller.kind === 'token') {
    return {
      sql: `select g.id as group_id, ${rankOf('b.role')} as role_rank
        from ${table(API_TOKEN)} t
        join ${table(TOKEN_BINDING)} b on b.token = t.document_id
        join ${table(GROUP)} g on g.document_id = b.user_group
        where t.id = ?`,
      bindings: [caller.id],
    };
  }
  if (caller.kind !== 'userGroup') return undefined;
  return {
    sql: `select id as group_id, ${rank('manager')} as role_rank from ${table(GROUP)} where document_id = ?`,
    bindings: [caller.documentId],
  };
}

/** UNION, not UNION ALL, so that it ends even where old data has a loop. */
function groupsReached(homes: Fragment): Fragment {
  const parent = linkOf(GROUP, 'parent');
  const link = linkOf(GROUP, 'organization');
  const [links, group, organization] = [link.table, link.sourceColumn, link.targetColumn].map(
    quote
  );
  return {
    sql: `with recursive reached (group_id, organization_id, role_rank, origin) as (
        select h.group_id, l.${organization}, h.role_rank, ${HOME}
        from (${homes.sql}) h join ${links} l on l.${group} = h.group_id
        union
        select l.${group}, r.organization_id, r.role_rank, ${BELOW}
        from reached r
        join ${quote(parent.table)} p on p.${quote(parent.targetColumn)} = r.group_id
        join ${links} l on l.${group} = p.${quote(parent.sourceColumn)} and l.${organization} = r.organization_id
        where r.role_rank < ${rank('owner')}
      )
      select r.group_id, r.organization_id, r.role_rank, r.origin, o.document_id, o.name, o.slug, o.state
      from reached r left join ${table(ORGANIZATION)} o on r.origin = ${HOME} and o.id = r.organization_id`,
    bindings: homes.bindings,
  };
}

const MATCHING: Record<Clue['by'], () => string> = {
  documentId: () => 'where o.document_id = ?',
  slug: () => 'where o.slug = ?',
  domain: () =>
    `join ${table(DOMAIN)} d on d.organization = o.document_id where d.hostname = ? and d.verified_at is not null`,
};

/** In these rows, `role_rank` is the place of the clue that matched. */
const organizationNamed = ({ by, value }: Clue, place: number): Fragment => ({
  sql: `select null as group_id, o.id as organization_id, ${place} as role_rank, ${NAMED} as origin, o.document_id, o.name, o.slug, o.state
    from ${table(ORGANIZATION)} o ${MATCHING[by]()}`,
  bindings: [value],
});

const platformMark = (token: number): Fragment => ({
  sql: `select null, null, null, ${PLATFORM_WIDE}, null, null, null, null
    from ${table(API_TOKEN)} t join ${table(TOKEN_BINDING)} b on b.token = t.document_id
    where t.id = ? and b.platform_wide = ?`,
  bindings: [token, true],
});

const organizationOf = (row: Row): OrganizationRef => ({
  id: Number(row.organization_id),
  documentId: row.document_id,
  name: row.name,
  slug: row.slug,
  state: row.state || 'active',
});

/** One SQL statement, or none for a visitor who names no organization. */
export async function loadHoldings(caller: Caller, clues: Clue[] = []): Promise<Holdings> {
  const homes = homesOf(caller);
  const parts = [
    homes && groupsReached(homes),
    ...clues.map(organizationNamed),
    caller.kind === 'token' ? platformMark(caller.id) : undefined,
  ].filter((part) => part !== undefined);
  const rows =
    parts.length === 0
      ? []
      : await selectPrepared<Row>(
          parts.map(({ sql }) => sql).join(' union all '),
          parts.flatMap(({ bindings }) => bindings)
        );

  const from = (...origins: number[]): Row[] =>
    rows.filter((row) => origins.includes(Number(row.origin)));
  const [named] = from(NAMED).sort((a, b) => Number(a.role_rank) - Number(b.role_rank));
  return {
    holdings: from(HOME, BELOW).map((row) => ({
      group: Number(row.group_id),
      organization: Number(row.organization_id),
      role: ROLES[Number(row.role_rank)],
      home: Number(row.origin) === HOME,
    })),
    organizations: from(HOME).map(organizationOf),
    named: named && organizationOf(named),
    platformWide: from(PLATFORM_WIDE).length > 0,
  };
}
