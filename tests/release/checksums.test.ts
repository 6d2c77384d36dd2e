import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

// If this fails, restore the file from git: what a release wrote is never edited or written again.

const inFixtures = (path) => join(__dirname, '../fixtures', path);

const pinned = Object.fromEntries(
  readFileSync(inFixtures('SHA256SUMS'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split('  ').reverse())
);

const filesAt = (path) =>
  statSync(inFixtures(path)).isDirectory()
    ? readdirSync(inFixtures(path)).flatMap((name) => filesAt(`${path}/${name}`))
    : [path];

const checksumOf = (path) =>
  createHash('sha256')
    .update(readFileSync(inFixtures(path)))
    .digest('hex');

it('finds every file of a release as it was written, and no other', () => {
  const files = readdirSync(inFixtures('.'))
    .filter((name) => /^(archive-v|layout-|interface$)/.test(name))
    .flatMap(filesAt)
    .filter((path) => !path.endsWith('README.md'));

  expect(Object.fromEntries(files.map((path) => [path, checksumOf(path)]))).toEqual(pinned);
});
