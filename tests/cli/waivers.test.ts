import { unusedAmong, withWaivers } from '../../server/src/cli/verify/waivers';

const checks = [
  { contentType: 'memo', operation: 'POST /memos', result: 'unproven' },
  { contentType: 'memo', operation: 'GET /memos', result: 'leak' },
];

const resultsWith = (memo) => withWaivers(checks, { memo }).map(({ result }) => result);

it('waives a leak only by its operation', () => {
  expect(resultsWith({ '*': 'Needs the till.' })).toEqual(['waived', 'leak']);
  expect(resultsWith({ 'GET /memos': 'Open on purpose.' })).toEqual(['unproven', 'waived']);
  expect(unusedAmong({ memo: { '*': 'Needs the till.' } }, checks.slice(1))).toEqual(['memo *']);
});
