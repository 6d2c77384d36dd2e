import fc from 'fast-check';

const TEXTS = [
  '',
  ' ',
  'null',
  '007',
  '1e3',
  'a\0b',
  '\ud800',
  '🎉\r\n',
  "'?\\:x",
  'x'.repeat(300),
];
const NUMBERS = [0, -1, 0.005, 0.1 + 0.2, 2 ** 31, 2 ** 53 + 2, 1e21, 5e-324, -Number.MAX_VALUE];
const INSTANTS = [
  '1970-01-01T00:00:00.000Z',
  '1969-12-31T23:59:59.999Z',
  '0000-01-01T00:00:00.000Z',
  '0099-06-01T00:00:00.000Z',
  '9999-12-31T23:59:59.999Z',
  '+012345-01-01T00:00:00.000Z',
  '-000001-01-01T00:00:00.000Z',
];
const JSONS = [
  ...['plain text', '', '"quoted"', '"123"', '123', 'null', '{"a":', '{"a": 1.0}', '1e999'],
  ...[0, 0.1 + 0.2, true, false, [], {}, [null], { 'a\0': '\ud800' }, { $sqlite: { a: 1 } }],
];

const instant = fc.date({ noInvalidDate: true, min: new Date(0), max: new Date('9999-12-31') });
const partOfInstant = (start, end) => instant.map((date) => date.toJSON().slice(start, end));

const text = { odd: TEXTS, any: fc.string({ unit: 'binary' }) };
const fraction = { odd: NUMBERS, any: fc.double({ noNaN: true, noDefaultInfinity: true }) };
const moment = { odd: INSTANTS, any: partOfInstant(0) };
const json = { odd: JSONS, any: fc.oneof(fc.jsonValue(), fc.json()) };

/** By attribute type, what to offer Strapi: values at the edges, and a source of any others. */
export const VALUES = {
  text,
  richtext: text,
  email: text,
  uid: text,
  enumeration: text,
  integer: { odd: NUMBERS, any: fc.integer() },
  float: fraction,
  decimal: fraction,
  biginteger: {
    odd: [2n ** 53n + 1n, 2n ** 63n - 1n, 2n ** 63n, 2n ** 64n + 4096n, 10n ** 30n, 10n ** 400n]
      .flatMap((value) => [value, -value])
      .map(String),
    any: fc.oneof(fc.bigInt(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)).map(String),
  },
  boolean: { odd: [true, false], any: fc.boolean() },
  date: { odd: ['0000-01-01', '0001-01-01', '9999-12-31'], any: partOfInstant(0, 10) },
  time: { odd: ['00:00:00', '23:59:59.999', '12:00:00.1'], any: partOfInstant(11, 23) },
  datetime: moment,
  timestamp: moment,
  json,
  blocks: json,
};

/** What SQL can leave in a column of any type, as can a change of the attribute's type on SQLite. */
export const LEFTOVERS = [
  ...['soon', '', '1.5', 'NaN', 'Infinity', '9e999', '12345-01-01', '0000-00-00'],
  ...['10:30', '100:00:00', '2024-02-29 10:30:00', 2, 1711848600123, 1e17],
];
