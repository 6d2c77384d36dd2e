import { batches, groupBy, unique } from './collections';

/** One row of a content type or a component. */
export interface RowKey {
  uid: string;
  id: number;
}

export const keyOf = ({ uid, id }: RowKey): string => `${uid}:${id}`;

export const rowKeys = (uid: string, ids: readonly number[]): RowKey[] =>
  ids.map((id) => ({ uid, id }));

/** The distinct ids of each model, in batches that fit into a statement. */
export const idsByModel = (rows: readonly RowKey[]): Array<{ uid: string; ids: number[] }> =>
  [...groupBy(rows, ({ uid }) => uid)].flatMap(([uid, same]) =>
    batches(unique(same.map(({ id }) => id))).map((ids) => ({ uid, ids }))
  );
