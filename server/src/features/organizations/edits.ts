import { isDeepStrictEqual } from 'node:util';

import { isRecord, unique } from '../../common/collections';

/** One value in three states: as a form loaded it, as the form sent it, and as currently stored. */
export interface Edit<Value = unknown> {
  before: Value;
  after: Value;
  stored: Value;
}

/** Merges a list that both the form and someone else have changed. */
type ListMerge = (edit: Edit<unknown[]>, path: string[]) => unknown[];

const keysOf = (value: unknown): string[] => (isRecord(value) ? Object.keys(value) : []);

const valueIn = (container: unknown, key: string): unknown =>
  isRecord(container) && Object.hasOwn(container, key) ? container[key] : undefined;

function mergeObjects(edit: Edit, mergeLists: ListMerge, path: string[]): unknown {
  const { before, after, stored } = edit;
  const entries = unique([stored, after].flatMap(keysOf)).flatMap((key) => {
    const [old, sent, present] = [before, after, stored].map((one) => valueIn(one, key));
    const inner = { before: old, after: sent, stored: present };
    const value = mergeEdit(inner, mergeLists, [...path, key]);
    return value === undefined ? [] : [[key, value]];
  });
  if (entries.length > 0) return Object.fromEntries(entries);
  // If either side removed the object, do not bring it back as `{}`.
  if (!isRecord(after)) return after;
  return isRecord(before) && !isRecord(stored) ? stored : {};
}

/**
 * A three-way merge: applies only the form's changes to the stored value, key by key at any depth.
 * If both sides changed the same key, the form wins. Undefined stands for a missing key.
 */
export function mergeEdit(edit: Edit, mergeLists: ListMerge, path: string[] = []): unknown {
  const { before, after, stored } = edit;
  const removesObject = (after ?? null) === null && isRecord(before) && isRecord(stored);
  if (isRecord(after) || removesObject) return mergeObjects(edit, mergeLists, path);
  if (isDeepStrictEqual(before, after)) return stored;
  if (!Array.isArray(after) || !Array.isArray(stored)) return after;
  if ([before, after].some((list) => isDeepStrictEqual(list, stored))) return after;
  return mergeLists({ before: Array.isArray(before) ? before : [], after, stored }, path);
}

/**
 * Keeps what either side added, and drops what either removed. The stored order applies, unless the
 * form changed the first item.
 */
export function mergeSets({ before, after, stored }: Edit<unknown[]>): unknown[] {
  const [old, sent, present] = [before, after, stored].map((list) => new Set(list));
  const all = unique(before[0] === after[0] ? [...stored, ...after] : [...after, ...stored]);
  return all.filter((item) => !old.has(item) || (sent.has(item) && present.has(item)));
}
