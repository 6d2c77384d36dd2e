import { uniqueName } from '../support/fixtures';
import { codeOf } from '../support/refusals';
import { scoped } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

const app = useSharedApp(scoped);

describe('an organization’s fields', () => {
  it.each([
    ['Ünïcode & Söhne GmbH', /^unicode-sohne-gmbh$/],
    ['Рога и копыта', /^roga-i-kopyta$/],
    ['株式会社', /^[a-z-]+$/],
    ['🎉', /^organization/],
    ['WWW', /^www-2$/],
    ['-'.repeat(9) + 'long '.repeat(40), /^long[a-z-]{55,58}[a-z]$/],
  ])('derives a slug from %s', async (name, expected) => {
    expect((await app.organization(name)).slug).toMatch(expected);
  });

  it('gives organizations of one name, created at once, different slugs', async () => {
    const name = uniqueName('same');

    const created = await Promise.all(Array.from({ length: 12 }, () => app.organization(name)));

    expect(new Set(created.map(({ slug }) => slug)).size).toBe(12);
  });

  it('refuses bad values', async () => {
    const other = await app.organization();
    const refusals = [
      [{ slug: other.slug }, 'SLUG_TAKEN'],
      [{ slug: other.documentId }, 'SLUG_TAKEN'],
      ...['Upper', 'a.b', '-a', 'a'.repeat(64), 'admin'].map((slug) => [{ slug }, 'SLUG_INVALID']),
      [{ name: 'a\0' }, 'INVALID_INPUT'],
      [{ settings: [1] }, 'INVALID_INPUT'],
      [{ settings: 5 }, 'INVALID_INPUT'],
      [{ settings: true }, 'INVALID_INPUT'],
      [{ settings: { a: '\0' } }, 'INVALID_INPUT'],
      [{ settings: { a: 'x'.repeat(65 * 1024) } }, 'LIMIT_REACHED'],
    ];

    for (const [data, code] of refusals)
      expect(await codeOf(app.organization('x', data))).toBe(code);
  });
});
