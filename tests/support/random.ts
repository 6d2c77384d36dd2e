import { createHash } from 'node:crypto';

/** Choices that depend on nothing but `key`, so that any part of a long run can be played alone. */
export function randomFrom(...key) {
  let state = createHash('sha256').update(key.join('/')).digest().readInt32LE();
  // Mulberry32.
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (limit) => Math.floor(next() * limit);
  const pick = (list) => list[below(list.length)];
  return {
    below,
    pick,
    chance: (share) => next() < share,
    /** Up to `count` different items, in any order. */
    some: (list, count) =>
      [...new Set(Array.from({ length: count }, () => pick(list)))].filter(Boolean),
    /** A key of `{ key: weight }`. */
    weighted: (weights) =>
      pick(Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name))),
  };
}
