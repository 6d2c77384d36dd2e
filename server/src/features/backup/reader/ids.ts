/** The place of an id in an ascending list. A map would take ten times the memory. */
export function positionOf(ids: readonly number[] | undefined, id: number): number | undefined {
  let [low, high] = [0, (ids?.length ?? 0) - 1];
  while (ids && low <= high) {
    const middle = (low + high) >>> 1;
    if (ids[middle] === id) return middle;
    if (ids[middle] < id) low = middle + 1;
    else high = middle - 1;
  }
  return undefined;
}

export const ascending = (ids: number[]): number[] =>
  ids.sort((a, b) => a - b).filter((id, index) => id !== ids[index - 1]);
