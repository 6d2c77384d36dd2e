import { isRecord } from './collections';

const isValue = (value: unknown): boolean => ['string', 'number'].includes(typeof value);

/**
 * The values that `where` limits a field to, such as `[1, 2]` for `{ id: { $in: [1, 2] } }`.
 * Undefined unless the limit is a plain value, `$eq` or `$in`.
 */
export function pinnedValues(where: unknown, field: string): unknown[] | undefined {
  if (Array.isArray(where)) return where.map((part) => pinnedValues(part, field)).find(Boolean);
  if (!isRecord(where)) return undefined;
  const test = where[field];
  const values = [isRecord(test) ? (test.$eq ?? test.$in) : test].flat();
  return values.every(isValue) ? values : pinnedValues(where.$and, field);
}
