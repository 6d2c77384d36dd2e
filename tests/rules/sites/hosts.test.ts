import fc from 'fast-check';

import { hostnameOfOrigin, isWithin, toHostname } from '../../../server/src/common/hostname';
import { isDnsLabel, slugFor } from '../../../server/src/common/slug';
import { selectorByKey, UNNAMED } from '../../../server/src/core/context/selector';
import { orElse, selectorByHost } from '../../../server/src/features/sites/host-selectors';
import { forAll, textOf } from '../properties';

describe('a host name', () => {
  it.each([
    ['Shop.Example.TEST.:8080', 'shop.example.test'],
    ['bücher.example', 'xn--bcher-kva.example'],
    ['127.0.0.1', undefined],
    ['[::1]:1337', undefined],
    ['acme.test@other.test', undefined],
    ['acme..test', undefined],
    ['*.acme.test', undefined],
    [`${'a'.repeat(64)}.test`, undefined],
  ])('%s is %s', (host, name) => {
    expect(toHostname(host)).toBe(name);
  });

  it('is the host that a browser would go to, or nothing', () => {
    forAll(textOf('a', 'Bc', 'ü', '.', '.test', '-', '@', '/', '%2e', '。', '\\'), (host) => {
      const name = toHostname(host);

      if (name) expect(new URL(`https://${host}`).hostname.replace(/\.$/, '')).toBe(name);
    });
  });

  it('comes only from the origin of a web page', () => {
    const origins = ['https://acme.test', 'null', 'file://acme.test', 'https://acme.test/x'];

    expect(origins.map(hostnameOfOrigin)).toEqual(['acme.test', undefined, undefined, undefined]);
  });

  it('is within a root only at a dot', () => {
    const names = ['app.test', 'a.app.test', 'myapp.test'];

    expect(names.filter((name) => isWithin(name, 'app.test'))).toEqual(names.slice(0, 2));
  });
});

describe('naming an organization', () => {
  const rules = {
    roots: ['app.test'],
    own: [],
    reserved: new Set(['api']),
    prefixes: ['www.'],
    fixed: new Map([['vip.test', 'globex']]),
  };
  const loosely = (by, ...values) => ({
    identifiers: values.map((value) => ({ by, value })),
    isRequired: false,
  });

  it.each([
    ['acme.app.test', loosely('slug', 'acme')],
    ['www.acme.app.test', loosely('slug', 'acme')],
    ['www.shop.test', loosely('domain', 'www.shop.test', 'shop.test')],
    ['www.vip.test', selectorByKey('globex')],
    ['app.test', UNNAMED],
    ['api.app.test', UNNAMED],
    ['deep.acme.app.test', UNNAMED],
  ])('by the host %s', (host, naming) => {
    expect(selectorByHost(host, rules)).toEqual(naming);
  });

  it('tries a key as a documentId before it does as a slug', () => {
    expect(selectorByKey('Acme').identifiers).toEqual([
      { by: 'documentId', value: 'Acme' },
      { by: 'slug', value: 'acme' },
    ]);
  });

  it('falls back only from a name that may miss', () => {
    const [isRequired, loose] = [selectorByKey('acme'), loosely('slug', 'globex')];

    expect(orElse(isRequired, loose)).toEqual(isRequired);
    expect(orElse(loose, isRequired)).toEqual({
      identifiers: [...loose.identifiers, ...isRequired.identifiers],
      isRequired: true,
    });
  });
});

describe('a slug', () => {
  it.each([
    ['Müller & Söhne', 'muller-sohne'],
    ['Москва', 'moskva'],
    ['***', 'organization'],
  ])('for %s is %s', (name, slug) => {
    expect(slugFor(name)).toBe(slug);
  });

  it('is a DNS label that keeps its suffix, for any name', () => {
    const names = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.string({ minLength: 60, maxLength: 200 })
    );
    forAll(names, (name) => {
      expect([slugFor(name), slugFor(name, '2')].every(isDnsLabel)).toBe(true);
      expect(slugFor(name, '2')).toMatch(/-2$/);
    });
  });
});
