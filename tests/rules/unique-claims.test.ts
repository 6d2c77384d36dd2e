import { uniqueValuesOf } from '../../server/src/core/ownership/unique-values';

const SCHEMAS = {
  page: {
    attributes: {
      name: { type: 'string' },
      code: { type: 'string', unique: true },
      price: { type: 'decimal', unique: true },
      day: { type: 'date', unique: true },
      seo: { type: 'component', component: 'seo' },
      blocks: { type: 'dynamiczone', components: ['seo'] },
    },
  },
  seo: { attributes: { path: { type: 'uid' } } },
};

const claims = (data) => uniqueValuesOf({ uid: 'page', data, isNew: false }, (uid) => SCHEMAS[uid]);

it.each([
  ['code', 'Crème Brûlée ', 'creme brulee'],
  ['code', 'Straße', 'strase'],
  ['code', 'Straße', 'STRASSE'],
  ['code', 'Ёлка', 'елка'],
  ['code', '😀', '🎉'],
  ['code', 7, '7'],
  ['price', '2.00', 1.999],
  ['day', '2026-01-02', new Date('2026-01-02T10:00:00Z')],
])(
  'makes one claim of the %s values %p and %p, which a database may take for equal',
  (name, a, b) => {
    expect(claims({ [name]: a })).toHaveLength(1);
    expect(claims({ [name]: a })).toEqual(claims({ [name]: b }));
  }
);

it('tells different values apart, in any script', () => {
  const codes = ['a-1', 'a-2', '東京', '大阪'];

  expect(new Set(codes.flatMap((code) => claims({ code }))).size).toBe(codes.length);
});

it('finds the values in components and dynamic zones, and no others', () => {
  const blocks = [{ __component: 'seo', path: 'b' }, { __component: 'unknown' }, null];

  expect(claims({ name: 'x', code: null, seo: { path: 'a' }, blocks })).toEqual([
    'seo path a',
    'seo path b',
  ]);
});
