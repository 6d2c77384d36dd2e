import { isDeepStrictEqual } from 'node:util';

import type { Caller } from '../../common/caller';
import type { OrganizationRef } from '../../common/organization';
import { ROLES } from '../../common/roles';
import { selectPrepared } from '../../strapi/database/prepared';
import type { Holding } from './access';
import {
  accessParts,
  BELOW,
  FIRST_PART,
  holdingsStatement,
  HOME,
  NAMED,
  PLATFORM_WIDE,
  type Row,
} from './holdings-sql';
import type { Clue, Findings } from './selectors';

/** All that the database says about a caller, before any organization's state is applied. */
export interface Holdings extends Findings {
  holdings: Holding[];
  organizations: OrganizationRef[];
  /** The rows of each of `accessParts`. */
  parts: Array<Array<{ group: number; organization: number }>>;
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
  further: Clue[] = []
): Promise<Holdings> {
  const all = [...clues, ...further];
  const { sql, bindings } = holdingsStatement(caller, all);
  const rows = sql === '' ? [] : await selectPrepared<Row>(sql, bindings);
  const from = (...origins: number[]): Row[] =>
    rows.filter((row) => origins.includes(Number(row.origin)));
  const idsOf = (row: Row): { group: number; organization: number } => ({
    group: Number(row.group_id),
    organization: Number(row.organization_id),
  });
  // Compared by value, because an early load was given clues of its own.
  const found = (wanted: Clue[]): OrganizationRef[] =>
    wanted.flatMap((clue) =>
      from(NAMED)
        .filter((row) => isDeepStrictEqual(all[Number(row.role_rank)], clue))
        .map(organizationOf)
    );

  return {
    holdings: from(HOME, BELOW).map((row) => ({
      ...idsOf(row),
      role: ROLES[Number(row.role_rank)],
      home: Number(row.origin) === HOME,
    })),
    organizations: from(HOME).map(organizationOf),
    isMember: from(HOME).length > 0,
    named: found(clues)[0],
    found,
    platformWide: from(PLATFORM_WIDE).length > 0,
    parts: accessParts.all().map((_, index) => from(FIRST_PART + index).map(idsOf)),
  };
}
