import chunk from 'lodash/chunk.js';

export const unique = <T>(items: Iterable<T>): T[] => [...new Set(items)];

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The default size keeps a statement under the parameter limit of every supported database. */
export const batches = <T>(items: readonly T[], size = 500): T[][] => chunk(items, size);

/**
 * Batches of at most `maxItems` items, and of at most `maxSize` unless one item alone is larger.
 */
export function* batchesBySize<T>(
  items: Iterable<T>,
  maxItems: number,
  maxSize: number,
  sizeOf: (item: T) => number
): Generator<T[]> {
  let [batch, total]: [T[], number] = [[], 0];
  for (const item of items) {
    const size = sizeOf(item);
    if (batch.length === maxItems || (batch.length > 0 && total + size > maxSize)) {
      yield batch;
      [batch, total] = [[], 0];
    }
    batch.push(item);
    total += size;
  }
  if (batch.length > 0) yield batch;
}

/** Every string in a value, at any depth, even if it refers to itself. */
export function stringsIn(value: unknown): string[] {
  const seen = new Set([value]);
  for (const item of seen)
    if (typeof item === 'object' && item !== null)
      for (const inner of Object.values(item)) seen.add(inner);
  return [...seen].filter((item) => typeof item === 'string');
}

export const isPlain = (value: object): boolean =>
  [Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null);

/** Copies arrays and plain objects at any depth, and keeps all else, such as a date, as it is. */
export function deepCopy<T>(value: T): T {
  const copies = new Map<object, object>();
  const copyOf = (item: unknown): unknown => {
    if (typeof item !== 'object' || item === null) return item;
    if (!Array.isArray(item) && !isPlain(item)) return item;
    if (!copies.has(item)) copies.set(item, Array.isArray(item) ? [...item] : { ...item });
    return copies.get(item);
  };
  const root = copyOf(value) as T;
  for (const copy of copies.values() as Iterable<Record<string, unknown>>)
    for (const key of Object.keys(copy)) copy[key] = copyOf(copy[key]);
  return root;
}

export async function inSequence(tasks: Array<() => Promise<unknown>>): Promise<void> {
  for (const task of tasks) await task();
}
