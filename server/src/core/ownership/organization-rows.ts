import { unique } from '../../common/collections';
import type { OwnedType } from '../plan/scoped-types';
import { GROUP } from '../../common/uids';
import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { from, type Query, run, tableOf } from '../../strapi/database/sql';
import { groupIdsIn } from '../../features/organizations/groups';
import { ownedTypes } from '../plan/registry';
import { repair } from './repair';
import { ownerLinks } from './versions';

const PAGE_SIZE = 500;

export interface RowRef {
  id: number;
  documentId: string;
}

/** An organization's rows of an owned type, as `v`. */
export const rowsOf = ({ uid }: OwnedType, organization: number): Query =>
  from(`${tableOf(uid)} as v`).where(`v.${ORGANIZATION_COLUMN}`, organization);

/** The rows that a query gives as `v`, page by page in id order. */
export async function* pagesOf(query: Query): AsyncGenerator<RowRef[]> {
  for (let after = 0; ;) {
    const page = await run<RowRef[]>(
      query
        .clone()
        .select({ id: 'v.id', documentId: 'v.document_id' })
        .where('v.id', '>', after)
        .orderBy('v.id')
        .limit(PAGE_SIZE)
    );
    if (page.length === 0) return;
    after = page[page.length - 1].id;
    yield page;
  }
}

export const documentIdsOf = (rows: RowRef[]): string[] =>
  unique(rows.map(({ documentId }) => documentId)).filter((documentId) => documentId !== null);

/** Rows whose relation leads into the organization, while their stored owner does not say so. */
function unmarkedRows(type: OwnedType, organization: number): Query {
  const links = ownerLinks(type).whereRaw('coalesce(??, 0) <> ?', [
    `v.${ORGANIZATION_COLUMN}`,
    organization,
  ]);
  return type.parent === GROUP
    ? links.whereIn('p.id', groupIdsIn(organization))
    : links.where(`p.${ORGANIZATION_COLUMN}`, organization);
}

/**
 * Corrects stored owners that SQL has left behind, in both directions. Whatever takes all of an
 * organization's rows must neither miss one nor take another's.
 */
export async function settleOwnersOf(organization: number): Promise<void> {
  for (const type of ownedTypes()) {
    for (const query of [rowsOf(type, organization), unmarkedRows(type, organization)]) {
      for await (const page of pagesOf(query)) await repair(type, documentIdsOf(page));
    }
  }
}
