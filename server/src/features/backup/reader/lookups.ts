import { unique } from '../../../common/collections';
import { inBatches } from '../../../core/ownership/versions';
import { linksFrom, linksTo } from '../../../strapi/database/link-rows';
import { type Link, linksOf } from '../../../strapi/database/links';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { columnOf } from '../../../strapi/host/host';

export const allIds = (uid: string): Promise<number[]> =>
  run(from(tableOf(uid)).orderBy('id').pluck('id'));

/**
 * The rows whose `column` is one of `values`. `columns` maps each key of the result to a column.
 */
export const rowsWhere = <Row>(
  uid: string,
  column: string,
  values: Array<string | number>,
  columns: Record<string, string>
): Promise<Row[]> =>
  inBatches(unique(values), (batch) =>
    from(tableOf(uid)).select(columns).whereIn(column, batch).orderBy('id')
  );

/** The attribute `wanted` of the rows whose `attribute` is one of `values`. */
export async function valuesWhere<Value = number>(
  uid: string,
  attribute: string,
  values: Array<string | number>,
  wanted = 'id'
): Promise<Value[]> {
  const columns = { value: columnOf(uid, wanted) };
  const rows = await rowsWhere<{ value: Value }>(uid, columnOf(uid, attribute), values, columns);
  return rows.map(({ value }) => value);
}

/** Undefined where this version of Strapi lacks the relation. */
const relationNamed = (uid: string, attribute: string): Link | undefined =>
  linksOf(uid).find((link) => link.attribute === attribute);

/** The ids of the rows that these rows link to through `attribute`. */
export async function targetsOf(uid: string, attribute: string, ids: number[]): Promise<number[]> {
  const relation = relationNamed(uid, attribute);
  return relation ? (await linksFrom(relation, ids)).map(({ target }) => target) : [];
}

/** The ids of the rows of `uid` that link to one of `ids` through `attribute`. */
export async function sourcesOf(uid: string, attribute: string, ids: number[]): Promise<number[]> {
  const relation = relationNamed(uid, attribute);
  if (!relation?.target) return [];
  return (await linksTo(relation, relation.target, ids)).map(({ source }) => source);
}
