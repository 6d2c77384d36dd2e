import type { OrganizationRef } from '../../rules/organization';
import type { Holding } from '../../rules/reach';
import { ROLES } from '../../rules/roles';
import type { Caller } from '../../rules/scope';
import type { Clue } from '../../rules/sites/naming';
import { selectPrepared } from '../../strapi/database/prepared';
import {
  ABOVE,
  BELOW,
  holdingsStatement,
  HOME,
  LIBRARY,
  NAMED,
  PLATFORM_WIDE,
  type Row,
} from './holdings-sql';

/** All that the database says about a caller, before any organization's state is applied. */
export interface Holdings {
  holdings: Holding[];
  organizations: OrganizationRef[];
  named?: OrganizationRef;
  /** What the `fallback` clues name. */
  fallback?: OrganizationRef;
  platformWide: boolean;
  above: Array<Pick<Holding, 'group' | 'organization'>>;
  libraries: number[];
}

const organizationOf = (row: Row): OrganizationRef => ({
  id: Number(row.organization_id),
  documentId: row.document_id,
  name: row.name,
  slug: row.slug,
  state: row.state || 'active',
});

/** One SQL statement, or none for a visitor who names no organization. */
export async function loadHoldings(
  caller: Caller,
  clues: Clue[] = [],
  fallback: Clue[] = []
): Promise<Holdings> {
  const { sql, bindings } = holdingsStatement(caller, [...clues, ...fallback]);
  const rows = sql === '' ? [] : await selectPrepared<Row>(sql, bindings);

  const from = (...origins: number[]): Row[] =>
    rows.filter((row) => origins.includes(Number(row.origin)));
  const [first] = from(NAMED).sort((a, b) => Number(a.role_rank) - Number(b.role_rank));
  const matched = first && Number(first.role_rank) < clues.length ? 'named' : 'fallback';
  return {
    holdings: from(HOME, BELOW).map((row) => ({
      group: Number(row.group_id),
      organization: Number(row.organization_id),
      role: ROLES[Number(row.role_rank)],
      home: Number(row.origin) === HOME,
    })),
    organizations: from(HOME).map(organizationOf),
    [matched]: first && organizationOf(first),
    platformWide: from(PLATFORM_WIDE).length > 0,
    above: from(ABOVE).map((row) => ({
      group: Number(row.group_id),
      organization: Number(row.organization_id),
    })),
    libraries: from(LIBRARY)
      .map((row) => Number(row.organization_id))
      .sort((a, b) => a - b),
  };
}
