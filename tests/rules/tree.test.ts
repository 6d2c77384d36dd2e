import fc from 'fast-check';

import { MAX_TREE_DEPTH } from '../../server/src/common/limits';
import { lineage } from '../../server/src/features/organizations/lineage';
import { treeFaults } from '../../server/src/features/organizations/tree-faults';
import { forAll } from './properties';

const anId = fc.integer({ min: 1, max: 8 });
const someParents = fc.array(fc.tuple(anId, anId)).map((pairs) => new Map(pairs));
const chain = (length) => new Map(Array.from({ length: length - 1 }, (_, i) => [i + 2, i + 1]));

it('lists a group and those above it, nearest first', () => {
  expect(lineage(3, (id) => chain(5).get(id))).toEqual([3, 2, 1]);
});

it('lists no group twice, whatever loops the data has', () => {
  forAll(someParents, anId, (parents, start) => {
    const line = lineage(start, (id) => parents.get(id));

    expect(line).toEqual([...new Set(line)]);
  });
});

it('finds exactly the groups that are their own ancestors', () => {
  forAll(someParents, (parents) => {
    const isOwnAncestor = (id) => {
      let above = id;
      for (let step = 0; step < parents.size; step += 1) {
        above = parents.get(above);
        if (above === id) return true;
      }
      return false;
    };

    expect(treeFaults(parents).looping.sort()).toEqual(
      [...parents.keys()].filter(isOwnAncestor).sort()
    );
  });
});

it('finds the groups below the depth limit, and none at it', () => {
  expect(treeFaults(chain(MAX_TREE_DEPTH)).tooDeep).toEqual([]);
  expect(treeFaults(chain(MAX_TREE_DEPTH + 2)).tooDeep).toEqual([
    MAX_TREE_DEPTH + 1,
    MAX_TREE_DEPTH + 2,
  ]);
});
