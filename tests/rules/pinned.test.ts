import { pinnedValues } from '../../server/src/common/pinned';

it.each([
  [{ id: 1 }, [1]],
  [{ id: { $eq: '1' } }, ['1']],
  [
    [{ name: 'a' }, { $and: [{ id: { $in: [1, 2] } }] }],
    [1, 2],
  ],
  [{ id: [] }, []],
  [{ id: { $ne: 1 } }, undefined],
  [{ $or: [{ id: 1 }, { name: 'a' }] }, undefined],
  [{ $not: { id: 1 } }, undefined],
  [{ folder: { id: 1 } }, undefined],
])('confines the id of %j to %j', (where, values) => {
  expect(pinnedValues(where, 'id')).toEqual(values);
});
