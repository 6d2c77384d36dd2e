import { isDeepStrictEqual } from 'node:util';

import groupBy from 'lodash/groupBy.js';

import type { Caller } from '../../common/caller';
import type { OrganizationRef } from '../../common/organization';
import { ROLES } from '../../common/roles';
import { runPrepared } from '../../strapi/database/prepared';
import type { GroupRole, Limit } from './access';
import {
  accessParts,
  BELOW,
  FIRST_PART,
  HOME,
  membershipLimits,
  membershipsStatement,
  NAMED,
  type PartRow,
  PLATFORM_WIDE,
  type Row,
} from './memberships-sql';
import type { Findings, Identifier } from './selector';

/** All that the database says about a caller, before any organization's state is applied. */
export interface Memberships extends Findings {
  groups: GroupRole[];
  organizations: OrganizationRef[];
  /** The rows of each of `accessParts`. */
  parts: PartRow[][];
}

const organizationOf = (row: Row): OrganizationRef => ({
  id: Number(row.organization_id),
  documentId: row.document_id,
  name: row.name,
  slug: row.slug,
  state: row.state || 'active',
});

const limitName = (row: Row): string => `${row.organization_id} ${row.limit_key}`;

/** The limits of the caller's direct memberships, by `limitName`. */
const limitsOf = (homes: Row[]): Map<string, Limit> =>
  new Map(
    homes
      .filter((row) => row.limit_key !== null)
      .map((row) => [
        limitName(row),
        membershipLimits.all()[0].limitOf(row.limit_key as string, row.limit_definition),
      ])
  );

/** One SQL statement, or none for a visitor who names no organization. */
export async function loadMemberships(
  caller: Caller,
  identifiers: Identifier[] = [],
  further: Identifier[] = []
): Promise<Memberships> {
  const all = [...identifiers, ...further];
  const { sql, bindings } = membershipsStatement(caller, all);
  const rows = sql === '' ? [] : await runPrepared<Row>(sql, bindings);
  const byOrigin = groupBy(rows, 'origin');
  const from = (origin: number): Row[] => byOrigin[origin] ?? [];
  const idsOf = (row: Row): { group: number; organization: number } => ({
    group: Number(row.group_id),
    organization: Number(row.organization_id),
  });
  // Identifiers are compared by value, because an early load was given other objects.
  const found = (wanted: Identifier[]): OrganizationRef[] =>
    wanted.flatMap((identifier) =>
      from(NAMED)
        .filter((row) => isDeepStrictEqual(all[Number(row.role_rank)], identifier))
        .map(organizationOf)
    );
  const limits = limitsOf(from(HOME));

  return {
    groups: [...from(HOME), ...from(BELOW)].map((row) => ({
      ...idsOf(row),
      role: ROLES[Number(row.role_rank)],
      home: Number(row.origin) === HOME,
      limit: row.limit_key === null ? undefined : limits.get(limitName(row)),
    })),
    organizations: from(HOME).map(organizationOf),
    isMember: from(HOME).length > 0,
    named: found(identifiers)[0],
    found,
    platformWide: from(PLATFORM_WIDE).length > 0,
    parts: accessParts.all().map((_, index) =>
      from(FIRST_PART + index).map((row) => ({
        ...idsOf(row),
        limitKey: row.limit_key ?? undefined,
      }))
    ),
  };
}
