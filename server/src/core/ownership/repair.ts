import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { from, type Query, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import type { ScopedType } from '../plan/scoped-types';
import { derive, documentsOf, staleOwners } from './derive';

export type Rows = 'all' | 'ownerless';

/** The rows of a type, as `v`. */
export function rowsOfType(type: ScopedType, which: Rows): Query {
  const rows = from(`${tableOf(type.uid)} as v`);
  return which === 'all' ? rows : rows.whereNull(ORGANIZATION_COLUMN);
}

export const rowsAfter = (type: ScopedType, which: Rows, id: number): Query =>
  rowsOfType(type, which).where('id', '>', id);

/**
 * Corrects the stale owner columns of these documents, and returns how many rows changed. Other
 * instances may be serving requests, so the stale ones are derived again under the usual locks.
 */
export async function repair(type: ScopedType, documentIds: string[]): Promise<number> {
  const stale = await staleOwners(type, documentIds);
  if (stale.length === 0) return 0;
  return (await atomically(() => derive(type, documentsOf(stale)))).length;
}
