import fc from 'fast-check';

import { isArchivedType, toArchive, toDatabase } from '../../../server/src/common/stored-values';
import {
  contentsName,
  parseContentsName,
} from '../../../server/src/features/backup/archive/format';
import { ascending, positionOf } from '../../../server/src/features/backup/reader/ids';
import { forAll } from '../properties';

const anInstant = fc
  .date({ min: new Date('1000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
  .map((date) => date.toJSON());

it.each(
  Object.entries({
    text: fc.string({ unit: 'binary' }),
    integer: fc.integer(),
    biginteger: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String),
    float: fc.double({ noNaN: true, noDefaultInfinity: true }),
    boolean: fc.boolean(),
    json: fc.json().map((json) => JSON.parse(json)),
    datetime: anInstant,
    date: anInstant.map((instant) => instant.slice(0, 10)),
    time: anInstant.map((instant) => instant.slice(11, 23)),
  })
)('gives back every %s that it has stored', (type, values) => {
  forAll(fc.option(values), (value) => {
    expect(JSON.stringify(toArchive(type, toDatabase(type, value)))).toBe(JSON.stringify(value));
  });
});

it('gives back every biginteger that SQLite keeps as a float', () => {
  forAll(fc.double({ min: 2 ** 63, noNaN: true, noDefaultInfinity: true }), (float) => {
    expect(toDatabase('biginteger', toArchive('biginteger', float))).toBe(float);
  });
});

it.each([
  ['boolean', [true, 1, '1'], true],
  ['decimal', [1.5, '1.50'], 1.5],
  ['time', ['09:30:00', '09:30:00.0', '09:30:00.000000'], '09:30:00.000'],
  ['datetime', [0, new Date(0)], '1970-01-01T00:00:00.000Z'],
  ['json', [{ a: 1 }, '{"a":1}'], { a: 1 }],
])('writes a %s alike, whichever driver read it', (type, stored, archived) => {
  expect(stored.map((value) => toArchive(type, value))).toEqual(stored.map(() => archived));
});

it.each([
  ['integer', '1'],
  ['biginteger', '1.5'],
  ['biginteger', ''],
  ['float', Infinity],
  ['boolean', 1],
  ['date', 'today'],
  ['text', {}],
])('takes no %s from %j', (type, value) => {
  expect(toDatabase(type, value)).toBeUndefined();
});

it('leaves passwords and relations out', () => {
  expect(['string', 'password', 'relation', 'toString'].filter(isArchivedType)).toEqual(['string']);
});

it('finds the position of each id that is there, and of no other', () => {
  forAll(fc.array(fc.nat(30)), fc.nat(30), (ids, id) => {
    const expected = ids.includes(id) ? new Set(ids.filter((other) => other < id)).size : undefined;

    expect(positionOf(ascending([...ids]), id)).toBe(expected);
  });
});

it('names a file’s format safely, whatever the format is called', () => {
  forAll(
    fc.nat(),
    fc.option(fc.string({ unit: 'grapheme', minLength: 1 }), { nil: undefined }),
    (position, format) => {
      const name = contentsName({ position, format });

      expect(name).toMatch(/^files\/[\d.a-f]+$/);
      expect(parseContentsName(name)).toEqual({ position, format });
    }
  );
});
