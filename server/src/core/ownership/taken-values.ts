import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { from, type Query, tableOf } from '../../strapi/database/sql';
import { columnOf, schemaOf } from '../../strapi/host/host';
import { type ScopedType, uniqueFieldsOf } from '../plan/scoped-types';
import { TEXT_TYPES } from './unique-values';
import { inBatches } from './versions';

/** An entry that has a unique value which another entry of its organization has too. */
export interface TakenValue {
  contentType: string;
  documentId: string;
  /** Undefined where a single type would have two entries. */
  attribute?: string;
}

export const uniqueAttributes = (uid: string): string[] => uniqueFieldsOf(schemaOf(uid));

/** As in Strapi's own check, values are unique per locale. Drafts and empty texts are ignored. */
const sharingValue =
  (column: string, isText: boolean) =>
  (query: Query): Query =>
    (isText ? query.whereNot(`mine.${column}`, '') : query)
      .whereRaw('?? = ??', [`mine.${column}`, `other.${column}`])
      .whereRaw("coalesce(mine.locale, '') = coalesce(other.locale, '')")
      .whereNotNull('mine.published_at')
      .whereNotNull('other.published_at');

/** The unique values of these rows that another entry in their organization has too. */
export async function takenValues(type: ScopedType, ids: number[]): Promise<TakenValue[]> {
  const table = tableOf(type.uid);
  const checks = type.single
    ? [{ attribute: undefined, narrow: (query: Query): Query => query }]
    : uniqueAttributes(type.uid).map((attribute) => ({
        attribute,
        narrow: sharingValue(
          columnOf(type.uid, attribute),
          TEXT_TYPES.includes(schemaOf(type.uid)?.attributes[attribute].type ?? '')
        ),
      }));

  const taken: TakenValue[][] = [];
  for (const { attribute, narrow } of checks) {
    const documentIds = await inBatches<number, string>(ids, (batch) =>
      narrow(
        from(`${table} as mine`)
          .join(`${table} as other`, `other.${ORGANIZATION_COLUMN}`, `mine.${ORGANIZATION_COLUMN}`)
          .whereIn('mine.id', batch)
          .whereRaw('other.document_id <> mine.document_id')
      )
        .distinct()
        .pluck('mine.document_id')
    );
    taken.push(documentIds.map((documentId) => ({ contentType: type.uid, documentId, attribute })));
  }
  return taken.flat();
}
