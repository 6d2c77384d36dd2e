import { isDeepStrictEqual } from 'node:util';

import { isRecord, unique } from '../../common/collections';

/** A value as a form loaded it, as the form sent it, and as it is stored by now. */
export interface Edit<Value = unknown> {
  before: Value;
  after: Value;
  stored: Value;
}

/** Decides a list that both the form and someone else have changed. */
type ListMerge = (edit: Edit<unknown[]>, path: string[]) => unknown[];

const keysOf = (value: unknown): string[] => (isRecord(value) ? Object.keys(value) : []);

const valueIn = (holder: unknown, key: string): unknown =>
  isRecord(holder) && Object.hasOwn(holder, key) ? holder[key] : undefined;

function mergeObjects(edit: Edit, mergeLists: ListMerge, path: string[]): unknown {
  const { before, after, stored } = edit;
  const entries = unique([stored, after].flatMap(keysOf)).flatMap((key) => {
    const [old, sent, present] = [before, after, stored].map((one) => valueIn(one, key));
    const inner = { before: old, after: sent, stored: present };
    const value = mergeEdit(inner, mergeLists, [...path, key]);
    return value === undefined ? [] : [[key, value]];
  });
  if (entries.length > 0) return Object.fromEntries(entries);
  // An empty object stays away if either side removed it.
  if (!isRecord(after)) return after;
  return isRecord(before) && !isRecord(stored) ? stored : {};
}

/**
 * The stored value with only what the form changed, key by key at any depth. Where two people
 * changed the same key, the form's value holds. Undefined stands for a key that is not there.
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

/** Keeps what either side added, and drops what either removed. Whoever changed the first item orders it. */
export function mergeSets({ before, after, stored }: Edit<unknown[]>): unknown[] {
  const [old, sent, present] = [before, after, stored].map((list) => new Set(list));
  const all = unique(before[0] === after[0] ? [...stored, ...after] : [...after, ...stored]);
  return all.filter((item) => !old.has(item) || (sent.has(item) && present.has(item)));
}
