import type { Caller } from '../../common/caller';
import type { OrganizationRef } from '../../common/organization';
import { ROLES } from '../../common/roles';
import { selectPrepared } from '../../strapi/database/prepared';
import type { Holding } from './access';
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
import type { Clue } from './selectors';

/** All that the database says about a caller, before any organization's state is applied. */
export interface Holdings {
  holdings: Holding[];
  organizations: OrganizationRef[];
  named?: OrganizationRef;
  /** What the path or host names, beside a header. */
  place?: OrganizationRef;
  /** What the `fallback` clues name. */
  fallback?: OrganizationRef;
  /** Whether a host of the request is another organization’s, though it does not name it. */
  isOnForeignHost: boolean;
  platformWide: boolean;
  above: Array<Pick<Holding, 'group' | 'organization'>>;
  libraries: number[];
}

/** What to look up besides the organization that is named. `kept` undoes `foreign` if it names the fallback. */
export type FurtherClues = Partial<Record<'place' | 'fallback' | 'foreign' | 'kept', Clue[]>>;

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
  { place = [], fallback = [], foreign = [], kept = [] }: FurtherClues = {}
): Promise<Holdings> {
  const all = [...clues, ...place, ...fallback, ...foreign, ...kept];
  const { sql, bindings } = holdingsStatement(caller, all);
  const rows = sql === '' ? [] : await selectPrepared<Row>(sql, bindings);

  const from = (...origins: number[]): Row[] =>
    rows.filter((row) => origins.includes(Number(row.origin)));
  const matching = (wanted: Clue[]): OrganizationRef[] =>
    wanted.flatMap((clue) =>
      from(NAMED)
        .filter((row) => all[Number(row.role_rank)] === clue)
        .map(organizationOf)
    );
  const [[standIn], holders] = [matching(fallback), matching(foreign)];
  return {
    holdings: from(HOME, BELOW).map((row) => ({
      group: Number(row.group_id),
      organization: Number(row.organization_id),
      role: ROLES[Number(row.role_rank)],
      home: Number(row.origin) === HOME,
    })),
    organizations: from(HOME).map(organizationOf),
    named: matching(clues)[0],
    place: matching(place)[0],
    fallback: standIn,
    // The default organization keeps a host that it has added too, also with a prefix such as `www.`.
    isOnForeignHost:
      holders.length > 0 && ![...holders, ...matching(kept)].some(({ id }) => id === standIn?.id),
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
