import { MAX_TREE_DEPTH } from '../../common/limits';

/** A group and its ancestors, nearest first. It terminates even if old data has a loop. */
export function lineage<Id>(start: Id, parentOf: (id: Id) => Id | null | undefined): Id[] {
  const line = [start];
  for (let id = parentOf(start); id && !line.includes(id); id = parentOf(id)) {
    if (line.push(id) > MAX_TREE_DEPTH) break;
  }
  return line;
}
