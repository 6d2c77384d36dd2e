import { GROUP } from '../../common/uids';
import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { documentIdsOf, pagesOf } from '../../strapi/database/pages';
import { from, type Query, tableOf } from '../../strapi/database/sql';
import { scopedTypes } from '../plan/registry';
import type { ScopedType } from '../plan/scoped-types';
import { groupIdsIn } from './group-tree';
import { repair } from './repair';
import { ownerLinks } from './versions';

/** An organization's rows of a scoped type, as `v`. */
export const rowsOf = ({ uid }: ScopedType, organization: number): Query =>
  from(`${tableOf(uid)} as v`).where(`v.${ORGANIZATION_COLUMN}`, organization);

/** Rows whose parent is in the organization, although their owner columns say otherwise. */
function unmarkedRows(type: ScopedType, organization: number): Query {
  const links = ownerLinks(type).whereRaw('coalesce(??, 0) <> ?', [
    `v.${ORGANIZATION_COLUMN}`,
    organization,
  ]);
  return type.parent === GROUP
    ? links.whereIn('p.id', groupIdsIn(organization))
    : links.where(`p.${ORGANIZATION_COLUMN}`, organization);
}

/**
 * Corrects owner columns that raw SQL has made stale, for rows that wrongly are or are not marked
 * as this organization's. An operation on all of an organization's rows must neither miss one nor
 * include another organization's.
 */
export async function settleOwnersOf(organization: number): Promise<void> {
  for (const type of scopedTypes()) {
    for (const query of [rowsOf(type, organization), unmarkedRows(type, organization)]) {
      for await (const page of pagesOf(query)) await repair(type, documentIdsOf(page));
    }
  }
}
