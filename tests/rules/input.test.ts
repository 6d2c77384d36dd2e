import fc from 'fast-check';

import { isEmail, normalizeEmail } from '../../server/src/common/email';
import { isDocumentId, toRowId } from '../../server/src/common/ids';
import { fits } from '../../server/src/common/patterns';
import { additions, isNoChange, parseRelationInput } from '../../server/src/common/relation-input';
import { forAll } from './properties';

describe('an id', () => {
  it.each([
    [7, 7],
    ['7', 7],
    [2 ** 31 - 1, 2 ** 31 - 1],
  ])('%p is a row’s', (value, id) => {
    expect(toRowId(value)).toBe(id);
  });

  it.each([0, -1, 1.5, 2 ** 31, '1e3', ' 7', '7 or 1=1', '', null, [[7]], true])(
    '%p is none',
    (value) => {
      expect(toRowId(value)).toBeUndefined();
    }
  );

  it('is a documentId only as text that every database can look up', () => {
    expect(['abc', '', 'a\0b', 7, { $ne: '' }].filter(isDocumentId)).toEqual(['abc']);
  });
});

describe('an email address', () => {
  it.each(['ada@example.test', "o'neil+news@example.test", 'zoë@bücher.example'])(
    'takes %s',
    (email) => {
      expect(isEmail(email)).toBe(true);
    }
  );

  it('holds nothing that adds a recipient or a header, at any place', () => {
    const email = 'ada@example.test';
    forAll(fc.constantFrom(...'\r\n\t ,;<>"@\0\u2028'), fc.nat(email.length), (character, at) => {
      expect(isEmail(email.slice(0, at) + character + email.slice(at))).toBe(false);
    });
  });

  it('is the same in any letter case and Unicode form', () => {
    expect(normalizeEmail(' ZOE\u0308@Example.test\n')).toBe('zoë@example.test');
  });
});

describe('a relation’s input', () => {
  it.each([[1], [[1]], [{ id: 1 }], [[{ id: 1 }]], [{ set: [1] }], [{ set: 1 }]])(
    '%j replaces the links',
    (value) => {
      expect(parseRelationInput(value)).toEqual({ set: [{ id: 1 }] });
    }
  );

  it.each([[null], [[]], [{ set: [] }]])('%j empties them', (value) => {
    expect(parseRelationInput(value)).toEqual({ set: [] });
    expect(isNoChange(parseRelationInput(value))).toBe(false);
  });

  it.each([[undefined], [{}], [{ connect: [], disconnect: [] }]])('%j changes nothing', (value) => {
    expect(isNoChange(parseRelationInput(value))).toBe(true);
  });

  it('adds only what it connects, each with its position', () => {
    const input = parseRelationInput({
      connect: [{ id: 1, position: { after: 3 } }],
      disconnect: [2],
    });

    expect(additions(input)).toEqual([{ id: 1, position: { after: 3 } }]);
  });

  it('reads the same a second time, so that Strapi writes what was checked', () => {
    const items = fc.oneof(
      fc.jsonValue(),
      fc.array(fc.oneof(fc.nat(), fc.record({ id: fc.nat() })))
    );
    const shapes = fc.record(
      { set: items, connect: items, disconnect: items },
      { requiredKeys: [] }
    );
    forAll(fc.oneof(items, shapes), (value) => {
      const input = parseRelationInput(value);

      expect(parseRelationInput(input)).toEqual(input);
    });
  });
});

it('matches a name whole, or by its start where the pattern ends in a star', () => {
  const names = ['user.delete', 'user.deleteMany', 'my-user.delete'];

  expect(names.filter((name) => fits('user.delete', name))).toEqual(['user.delete']);
  expect(names.filter((name) => fits('user.delete*', name))).toEqual(names.slice(0, 2));
});
