import { inBatches } from '../../core/ownership/versions';
import { columnOf } from '../../strapi/host/host';
import { linksOf } from '../../strapi/database/links';
import { from, run, tableOf } from '../../strapi/database/sql';

/** Ids of rows, by model. */
export type Ids = Map<string, number[]>;

export const allIds = (uid: string): Promise<number[]> => run(from(tableOf(uid)).pluck('id'));

/** The attribute `wanted` of the rows whose `attribute` is one of `values`. */
export const valuesWhere = <Value = number>(
  uid: string,
  attribute: string,
  values: unknown[],
  wanted = 'id'
): Promise<Value[]> =>
  inBatches(values, (batch) =>
    from(tableOf(uid))
      .whereIn(columnOf(uid, attribute), batch as string[])
      .pluck(columnOf(uid, wanted))
  );

type End = 'sourceColumn' | 'targetColumn';

/** None where this version of Strapi lacks the relation. */
async function across(
  uid: string,
  attribute: string,
  ids: number[],
  near: End,
  far: End
): Promise<number[]> {
  const link = linksOf(uid).find((other) => other.attribute === attribute);
  if (!link) return [];
  return inBatches(ids, (batch) =>
    from(link.table).whereIn(link[near], batch).whereNotNull(link[far]).pluck(link[far])
  );
}

/** What these rows link to. */
export const targetsOf = (uid: string, attribute: string, ids: number[]): Promise<number[]> =>
  across(uid, attribute, ids, 'sourceColumn', 'targetColumn');

/** The rows that link to one of these. */
export const sourcesOf = (uid: string, attribute: string, ids: number[]): Promise<number[]> =>
  across(uid, attribute, ids, 'targetColumn', 'sourceColumn');
