import sortedIndexOf from 'lodash/sortedIndexOf.js';
import sortedUniq from 'lodash/sortedUniq.js';

/** Ids of rows, by model. A map for each model would take ten times the memory of a list. */
export type Ids = Map<string, number[]>;

/** The place of an id in an ascending list. */
export function positionOf(ids: readonly number[] | undefined, id: number): number | undefined {
  const position = sortedIndexOf(ids, id);
  return position < 0 ? undefined : position;
}

export const contains = (rows: Ids, uid: string, id: number): boolean =>
  positionOf(rows.get(uid), id) !== undefined;

export const ascending = (ids: number[]): number[] => sortedUniq(ids.sort((a, b) => a - b));

/** The ids of all parts, ascending. The models keep their order, and those without ids are left out. */
export function merged(...parts: Array<Iterable<[string, number[]]>>): Ids {
  const all: Ids = new Map();
  for (const part of parts)
    for (const [uid, ids] of part) all.set(uid, (all.get(uid) ?? []).concat(ids));
  return new Map([...all].flatMap(([uid, ids]) => (ids.length > 0 ? [[uid, ascending(ids)]] : [])));
}
