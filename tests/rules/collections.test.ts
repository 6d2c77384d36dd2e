import fc from 'fast-check';

import { batches, groupBy } from '../../server/src/common/collections';
import { forAll } from './properties';

it('cuts a list into the fewest batches, and keeps every item in order', () => {
  forAll(fc.array(fc.nat()), fc.integer({ min: 1, max: 5 }), (items, size) => {
    const all = [...batches(items, size)];

    expect(all.flat()).toEqual(items);
    expect(all).toHaveLength(Math.ceil(items.length / size));
    expect(all.filter((batch) => batch.length > size)).toEqual([]);
  });
});

it('groups items in the order in which they come', () => {
  expect([...groupBy([3, 2, 5, 4], (n) => n % 2)]).toEqual([
    [1, [3, 5]],
    [0, [2, 4]],
  ]);
});
