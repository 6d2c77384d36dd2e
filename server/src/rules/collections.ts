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
export function* batches<T>(items: readonly T[], size = 500): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** Every string in a value, at any depth, even if it refers to itself. */
export function stringsIn(value: unknown): string[] {
  const seen = new Set([value]);
  for (const item of seen)
    if (typeof item === 'object' && item !== null)
      for (const inner of Object.values(item)) seen.add(inner);
  return [...seen].filter((item) => typeof item === 'string');
}
