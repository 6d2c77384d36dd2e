import {
  commandsIn,
  leavesOpen,
  unwinds,
} from '../../server/src/strapi/database/wall/sql-commands';

it.each([
  ['begin; update a set b = 1;\n-- done\ncommit;\nselect 1', [false, false, true, false]],
  ['BEGIN; select 1; END; select 2', [false, false, true, false]],
  ['select 1; commit; -- done', [false, true]],
  [`select 'a; abort it; b', "c; end", 'it''s; end'`, [false]],
  [String.raw`select e'\'; commit; '`, [false]],
  [String.raw`select '\'; commit`, [false, true]],
  ['do $body$ begin perform 1; end; $body$; select $1, $$; end$$', [false, false]],
  ['/* a; b */ rollback to c', [true]],
])('finds the statements that end a transaction in %j', (text, expected) => {
  expect(commandsIn(text).map(unwinds)).toEqual(expected);
});

it.each([
  ['begin; select 1', true],
  ['begin; select 1; commit', false],
  ['begin; savepoint a; rollback to a', true],
  ['begin; select 1; commit and chain', true],
  ['begin; select 1; rollback and no chain', false],
  ['select 1', false],
])('tells whether %j leaves a transaction open', (text, expected) => {
  expect(leavesOpen(commandsIn(text))).toBe(expected);
});

it.each(['xx', '\\\\', "\\'"])('takes a literal of many megabytes of %s', (piece) => {
  expect(commandsIn(`select e'${piece.repeat(10_000_000)}'; end`)).toEqual(['select', 'end']);
});
