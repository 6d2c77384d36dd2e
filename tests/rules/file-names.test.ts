import { hashesIn } from '../../server/src/features/media/urls/file-names';

const HASH = 'team_photo_0123456789';

it.each([
  `![Team](/uploads/${HASH}.png)`,
  `<img src="https://cdn.test/acme/small_${HASH}.webp?updatedAt=1">`,
  `{"hash":"extra_large_${HASH}"}`,
])('finds the file in %s', (text) => {
  expect(hashesIn(text)).toContain(HASH);
});

it('takes no word for a file’s name that does not end like one', () => {
  expect(hashesIn(`team_photo.png ${HASH}a ${HASH}_b ${'a_'.repeat(200)}0123456789`)).toEqual([]);
});
