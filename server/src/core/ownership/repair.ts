import { unique } from '../../common/collections';
import type { OwnedType } from '../plan/scoped-types';
import { atomicallyAgain } from '../../strapi/database/locks/retries';
import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { from, type Query, run, tableOf } from '../../strapi/database/sql';
import { derive, documentsOf, staleOwners } from './derive';

const BATCH_SIZE = 500;

export type Rows = 'all' | 'ownerless';

export function rowsAfter(type: OwnedType, which: Rows, id: number): Query {
  const rows = from(tableOf(type.uid)).where('id', '>', id);
  return which === 'all' ? rows : rows.whereNull(ORGANIZATION_COLUMN);
}

/** The documentIds of a type in batches, in id order. One can come up in several batches. */
export async function* documentBatches(type: OwnedType, which: Rows): AsyncGenerator<string[]> {
  for (let after = 0; ;) {
    const batch = await run<Array<{ id: number; document_id: string | null }>>(
      rowsAfter(type, which, after).select('id', 'document_id').orderBy('id').limit(BATCH_SIZE)
    );
    if (batch.length === 0) return;
    after = batch[batch.length - 1].id;
    yield unique(batch.map((row) => row.document_id)).filter((documentId) => documentId !== null);
  }
}

/** Other instances may be serving, so what is stale is derived again under the usual locks. */
export async function repair(type: OwnedType, documentIds: string[]): Promise<number> {
  const stale = await staleOwners(type, documentIds);
  if (stale.length === 0) return 0;
  return (await atomicallyAgain(() => derive(type, documentsOf(stale)))).length;
}
