import { isRecord } from './collections';

const isValue = (value: unknown): boolean => ['string', 'number'].includes(typeof value);

/** The values that a `where` confines a field to, or undefined if it does not plainly do so. */
export function pinnedValues(where: unknown, field: string): unknown[] | undefined {
  if (Array.isArray(where)) return where.map((part) => pinnedValues(part, field)).find(Boolean);
  if (!isRecord(where)) return undefined;
  const test = where[field];
  const values = [isRecord(test) ? (test.$eq ?? test.$in) : test].flat();
  return values.every(isValue) ? values : pinnedValues(where.$and, field);
}
