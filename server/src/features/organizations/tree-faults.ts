import { MAX_TREE_DEPTH } from '../../common/limits';

/** Given each group's parent, finds the groups that are in a loop or deeper than the limit. */
export function treeFaults(parents: ReadonlyMap<number, number>): {
  looping: number[];
  tooDeep: number[];
} {
  const looping: number[] = [];
  // The depth is NaN for groups in or below a loop.
  const depths = new Map<number, number>();
  for (const start of parents.keys()) {
    const trail = new Set<number>();
    let group: number | undefined = start;
    while (group !== undefined && !depths.has(group) && !trail.has(group)) {
      trail.add(group);
      group = parents.get(group);
    }
    const walked = [...trail];
    if (group !== undefined && trail.has(group))
      looping.push(...walked.slice(walked.indexOf(group)));
    let depth = group === undefined ? 0 : (depths.get(group) ?? NaN);
    for (const id of walked.reverse()) depths.set(id, (depth += 1));
  }
  const tooDeep = [...depths].filter(([, depth]) => depth > MAX_TREE_DEPTH).map(([id]) => id);
  return { looping, tooDeep };
}
