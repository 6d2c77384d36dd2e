import fc from 'fast-check';

import { hasFeature, mergeSettings } from '../../../server/src/common/settings';
import { forAll } from '../properties';

const someSettings = fc.dictionary(fc.constantFrom('a', 'b', 'toString'), fc.jsonValue());

it('merges objects key by key, and lets lists and null replace their default', () => {
  const defaults = { theme: { primary: 'blue', font: 'serif' }, tags: [1, 2], motto: 'Hello' };

  expect(mergeSettings(defaults, { theme: { primary: 'red' }, tags: [3], motto: null })).toEqual({
    theme: { primary: 'red', font: 'serif' },
    tags: [3],
    motto: null,
  });
});

it('changes nothing when the defaults are applied again', () => {
  forAll(someSettings, someSettings, (defaults, own) => {
    const merged = mergeSettings(defaults, own);

    expect(JSON.stringify(mergeSettings(defaults, merged))).toBe(JSON.stringify(merged));
  });
});

it('gives each organization its own copy of the defaults', () => {
  const defaults = { theme: { primary: 'blue' } };

  mergeSettings(defaults, {}).theme.primary = 'red';

  expect(defaults.theme.primary).toBe('blue');
});

it('takes "__proto__" as a key like any other', () => {
  const merged = mergeSettings({}, JSON.parse('{ "__proto__": { "features": { "blog": true } } }'));

  expect([Object.keys(merged), hasFeature(merged, 'blog')]).toEqual([['__proto__'], false]);
});

it('counts a feature as on only where it is true', () => {
  expect(
    [true, 'true', 1, undefined].map((blog) => hasFeature({ features: { blog } }, 'blog'))
  ).toEqual([true, false, false, false]);
});
