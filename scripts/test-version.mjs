// Runs the Jest tests against another version of Strapi, in a scratch copy of the repository.
// docs/upgrading.md has the results.
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

import { program } from 'commander';

import { atVersion, claim, copyParts, manifestIn, provideSqlite, root, run } from './scratch.mjs';

program
  .argument('<version>', 'a version of Strapi, such as 5.61.0')
  .argument('[jestArguments...]', 'after --')
  .option('--folder <path>', 'where to keep the copy, which a second run reuses')
  .parse();
const [version, ...jestArguments] = program.args;
const folder = resolve(program.opts().folder ?? join(tmpdir(), `strapi-tenancy-${version}`));

const NOT_NEEDED = /eslint|prettier|playwright|knip|sdk-plugin|design-system|icons|^@types\//;

function manifestFor(original) {
  const needed = Object.entries(original.devDependencies).filter(
    ([name]) => !NOT_NEEDED.test(name)
  );
  const manifest = {
    ...original,
    workspaces: undefined,
    scripts: { 'build:fast': original.scripts['build:fast'] },
    devDependencies: {
      ...atVersion(Object.fromEntries(needed), version),
      ...manifestIn(join(root, 'playground')).devDependencies,
    },
  };
  return JSON.stringify(manifest, null, 2);
}

const stamp = claim(folder);
copyParts(root, folder, [
  ...[
    'bin',
    'server',
    'admin',
    'tests',
    'docs',
    'testing.js',
    'README.md',
    'CHANGELOG.md',
    'LICENSE',
  ],
  // Some tests read these.
  ...['bench', 'playground/src', 'playground/scripts', 'playground/tests'],
  ...['strapi-server.ts', 'tsconfig.json', 'jest.config.mjs'],
]);

const manifest = manifestFor(manifestIn(root));
if (readFileSync(stamp, 'utf8') !== manifest) {
  writeFileSync(join(folder, 'package.json'), manifest);
  run(folder, 'npm', [
    'install',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ]);
  writeFileSync(stamp, manifest);
}
// The manual's recipes import the package by its name.
const self = join(folder, 'node_modules/strapi-plugin-tenancy');
if (!existsSync(self)) symlinkSync('..', self);
// On any database, since some tests move data from SQLite to it. CI's pass has none of those.
const client = process.env.DATABASE_CLIENT ?? 'sqlite';
if (client === 'sqlite' || process.env.SUITE !== 'newest') provideSqlite(folder);

run(folder, 'npm', ['run', '--silent', 'build:fast']);
const installed = manifestIn(join(folder, 'node_modules/@strapi/strapi')).version;
console.log(`Strapi ${installed}, Node.js ${process.version}, ${client}`);
run(folder, 'node', ['node_modules/jest/bin/jest.js', ...jestArguments]);
