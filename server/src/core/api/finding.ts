import type { Finding, FindingCode } from '../../types/operations';

const MAX_EXAMPLES = 20;

/** A finding about `items`, or none if there are none. */
export function finding(
  code: FindingCode,
  contentType: string,
  items: Iterable<string>,
  message: string,
  remedy: string
): Finding[] {
  const all = [...items];
  if (all.length === 0) return [];
  return [
    { code, contentType, message, remedy, count: all.length, examples: all.slice(0, MAX_EXAMPLES) },
  ];
}
